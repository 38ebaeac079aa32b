package assignment

import (
	"strings"
	"testing"
)

func TestOnlyNearMissesOfOurTagsAreRefused(t *testing.T) {
	known := []*Assignment{Define(Core{Name: "vsync"}), Define(Core{Name: "commit"}), Define(Core{Name: "dadtkv"})}
	for isRefused, tags := range map[bool]string{
		true: "@hiden @hiddden @hidedn @ihdden @hide @Hiddn @hidden, @hidden:true @hidden-exam @exam_hidden @hіdden @idden @hiding " +
			"@pionts:3 @ponts:2 @checkpiont @finl @dadtvk @comit", //nolint:misspell // These are slips.
		false: "@hidden @Hidden @points:3 @final @final2 @checkpoint-1 @async @sync @commits @ports @prints @golden @middle @forbidden @hint @exam",
	} {
		for tag := range strings.FieldsSeq(tags) {
			err := CheckTag(tag, known)
			if (err != nil) != isRefused {
				t.Errorf("%s gave %v", tag, err)
			}
		}
	}
}

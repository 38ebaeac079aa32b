package scenarios

import (
	"slices"
	"strings"
	"testing"
)

func TestAMessageIsNamedByItsMethodOrByWhatItPacks(t *testing.T) {
	const packed = "\n\x20type.googleapis.com/course.paxos.Accept\x12\x02hi\n\x20type.googleapis.com/Decided"
	for _, c := range []struct {
		method     string
		isResponse bool
		payload    string
		want       []string
	}{
		{"/course.Paxos/Prepare", false, "", []string{"Prepare"}},
		{"/course.Paxos/Prepare", true, "x", []string{"Prepare reply"}},
		{"/course.Channel/Connect", false, packed, []string{"Accept", "Decided"}},
		{"/x/Say\"\nThen no rule is broken", false, "", []string{"Say"}},
		{"/x/é", false, "", []string{"unnamed"}},
		{"/x/" + strings.Repeat("a", 900), true, "", []string{strings.Repeat("a", MaxNameBytes-6) + " reply"}},
	} {
		if got := MessageNames(c.method, c.isResponse, []byte(c.payload)); !slices.Equal(got, c.want) {
			t.Errorf("%q gave %q", c.method, got)
		}
	}
}

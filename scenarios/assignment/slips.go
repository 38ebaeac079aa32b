package assignment

import (
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	hiddenTag = "@hidden"
	// BeyondReferenceTag marks a scenario that rightly demands more than the reference does.
	BeyondReferenceTag = "@beyond-reference"
)

var (
	numberedTag = lazy.MustCompile(`^(@\pL+)[:=]\d`)
	// meantAsHidden has the word with anything around it, and its near forms.
	meantAsHidden = lazy.MustCompile(`^@((.*\PL)?hidden|hid+(e|ed|es|ing)?(\PL|$))`)
)

// CheckTag refuses a tag that is nearly one of Boneyard's own, or nearly the name of one of some assignments.
// Taken for a tag of the course's, it would publish an exam or change its points without a word.
func CheckTag(tag string, assignments []*Assignment) error {
	lower := strings.ToLower(tag)
	ours := []string{hiddenTag, BeyondReferenceTag, "@checkpoint", "@final"}
	for _, a := range assignments {
		ours = append(ours, "@"+a.Name)
	}
	if slices.Contains(ours, lower) {
		return nil
	}
	meant := slices.IndexFunc(ours, func(known string) bool { return IsSlipOf(lower, known) })
	numbered := numberedTag.FindStringSubmatch(lower)
	switch {
	case meantAsHidden.MatchString(lower), strings.HasPrefix(lower, "@h") && levenshtein.ComputeDistance(textfile.Shorten(lower, 20), hiddenTag) <= 2:
		return slip(tag, hiddenTag)
	case numbered != nil && IsSlipOf(numbered[1], "@points"):
		return slip(tag, "@points:N")
	case meant >= 0:
		return slip(tag, ours[meant])
	}
	return nil
}

func slip(tag, meant string) error {
	return textfile.Hintf("write "+meant+", or choose a tag that is less like it", "the tag %s is nearly %s, and would not count as that", tag, meant)
}

// IsSlipOf says whether one slip of the hand makes a tag of another. A longer form such as @final2 is none, and
// neither is another number, or a short word with another first letter, such as @async beside @vsync.
func IsSlipOf(tag, meant string) bool {
	const shortWord = len("@vsync")
	a, b := strings.ToLower(textfile.Shorten(tag, 100)), strings.ToLower(meant)
	isOtherWord := len(b) <= shortWord && !strings.HasPrefix(a, b[:min(2, len(b))])
	if strings.HasPrefix(a, b) || isOtherWord || strings.TrimRight(a, "0123456789") == strings.TrimRight(b, "0123456789") {
		return false
	}
	return levenshtein.ComputeDistance(a, b) == 1 || swapsNeighbours(a, b)
}

func swapsNeighbours(a, b string) bool {
	for i := 0; i+1 < len(a); i++ {
		if a[:i]+a[i+1:i+2]+a[i:i+1]+a[i+2:] == b {
			return true
		}
	}
	return false
}

package mapping

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	// maxFiles bounds the imports that are followed.
	maxFiles = 200
	// MaxProtoBytes bounds the files together. Compiling them can take 150 times as much memory.
	MaxProtoBytes = 1 << 20
	// maxBrackets bounds those that are open at once.
	maxBrackets = 100
	// maxScopeBytes bounds the names that enclose a place, since the compiler repeats them for all that is there.
	maxScopeBytes = 500
)

// ErrProtosTooLarge is the refusal of more than MaxProtoBytes.
var ErrProtosTooLarge = fmt.Errorf("the .proto files are larger than the limit of %d MB in all", MaxProtoBytes>>20)

var commentOrText = lazy.MustCompile(`(?s)//[^\n]*|/\*.*?\*/|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`)

func checkNesting(file *textfile.File) error {
	// scopes has, for each open bracket, the length of all that led up to it and to those around it.
	scopes, heading := []int{0}, 0
	for _, r := range commentOrText.ReplaceAllString(file.Text, "") {
		switch {
		case strings.ContainsRune("{[<", r):
			scopes = append(scopes, scopes[len(scopes)-1]+heading)
			heading = 0
		case strings.ContainsRune("}]>", r):
			scopes = scopes[:max(1, len(scopes)-1)]
			heading = 0
		case r == ';':
			heading = 0
		case !unicode.IsSpace(r):
			heading++
		}
		if len(scopes) > maxBrackets || scopes[len(scopes)-1] > maxScopeBytes {
			return fmt.Errorf("%s is nested beyond the limit of %d brackets, or of %d characters in the names around them", file.Name, maxBrackets, maxScopeBytes)
		}
	}
	return nil
}

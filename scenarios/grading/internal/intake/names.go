package intake

import (
	"path"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
)

// CleanName gives a path in composed UTF-8, with forward slashes.
func CleanName(name string) string {
	parts := strings.Split(strings.ReplaceAll(name, `\`, "/"), "/")
	for i, part := range parts {
		if !utf8.ValidString(part) {
			// Explorer writes a zip's names in the OEM code page.
			parts[i], _ = charmap.CodePage850.NewDecoder().String(part)
		}
	}
	return path.Clean(norm.NFC.String(strings.Join(parts, "/")))
}

// IsDebris says whether a name is one that a file manager or Git adds, unseen by the student.
func IsDebris(name string) bool {
	return strings.HasPrefix(name, "._") || strings.HasSuffix(name, ":Zone.Identifier") ||
		slices.Contains([]string{"__macosx", ".ds_store", ".appledouble", "thumbs.db", "desktop.ini", ".git"}, strings.ToLower(name))
}

// IsHidden says whether nobody would look for a submission under a name.
func IsHidden(name string) bool {
	return strings.HasPrefix(name, ".") || name == "node_modules" || IsDebris(name)
}

var (
	drive    = lazy.MustCompile(`^[A-Za-z]:(/|$)`)
	document = lazy.MustCompile(`(?i)^(readme|licen[cs]e|authors)$|\.(pdf|md|txt|url|webloc|rtf|html?|docx?|odt|pptx?|xlsx?|png|jpe?g)$`)
)

func leadsOut(cleaned string) bool {
	return path.IsAbs(cleaned) && cleaned != "/" || cleaned == ".." || strings.HasPrefix(cleaned, "../") || drive.MatchString(cleaned)
}

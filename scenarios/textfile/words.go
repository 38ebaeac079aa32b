package textfile

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// Printable spells out control characters, so that foreign text cannot steer a terminal or pose
// as a line of ours. It also spells out a character of whatever a CI system would take for a command.
func Printable(text string) string {
	var b strings.Builder
	for _, r := range text {
		switch {
		case r == '\t':
			b.WriteByte(' ')
		case unicode.IsControl(r), unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp):
			b.WriteString(strings.Trim(fmt.Sprintf("%+q", r), "'"))
		default:
			b.WriteRune(r)
		}
	}
	printable := ciCommands.Replace(b.String())
	if strings.HasPrefix(strings.TrimSpace(printable), "::") {
		// GitHub Actions obeys such a line, also after blanks.
		return strings.Replace(printable, "::", `\x3a:`, 1)
	}
	return printable
}

// ciCommands are obeyed anywhere in a line, by GitHub Actions, Azure Pipelines and TeamCity.
var ciCommands = strings.NewReplacer("##[", `#\x23[`, "##vso[", `#\x23vso[`, "##teamcity[", `#\x23teamcity[`)

// Shorten cuts text to about limit bytes, between characters.
func Shorten(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	for limit > 0 && !utf8.RuneStart(text[limit]) {
		limit--
	}
	return text[:limit] + "…"
}

// Nearest returns the candidate with the fewest edits from a word.
func Nearest(word string, candidates []string) string {
	word = strings.ToLower(Shorten(word, 200))
	best, fewest := "", 0
	for i, candidate := range candidates {
		if edits := levenshtein.ComputeDistance(word, strings.ToLower(candidate)); i == 0 || edits < fewest {
			best, fewest = candidate, edits
		}
	}
	return best
}

// Unknown returns the error for a word that is none of the known ones, with the nearest as a hint.
func Unknown(what, word string, known []string) error {
	if len(known) == 0 {
		return Hintf("remove it", "unknown %s %q", what, word)
	}
	return Hintf(fmt.Sprintf("did you mean %q? Known: %s", Nearest(word, known), strings.Join(known, ", ")),
		"unknown %s %q", what, word)
}

// Count gives "1 slot" or "3 slots".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// List gives "4", "4 or 5" and "4, 5 or 6".
func List(items []string, conjunction string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + " " + conjunction + " " + items[len(items)-1]
}

// maxAlignedWidth keeps one huge cell from padding every other row.
const maxAlignedWidth = 100

// Table lays rows out with aligned columns between bars, a line for each.
func Table(rows [][]string) []string {
	var widths []int
	for _, row := range rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			if width := utf8.RuneCountInString(cell); width <= maxAlignedWidth {
				widths[i] = max(widths[i], width)
			}
		}
	}
	lines := make([]string, len(rows))
	for r, row := range rows {
		var b strings.Builder
		for i, cell := range row {
			fmt.Fprintf(&b, "| %-*s ", widths[i], cell)
		}
		lines[r] = b.String() + "|"
	}
	return lines
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// ShellLine quotes a command for a POSIX shell, so that none of its words can run anything.
func ShellLine(command []string) string {
	words := make([]string, len(command))
	for i, word := range command {
		words[i] = Printable(word)
		switch {
		case plainWord.MatchString(word):
		case !strings.ContainsAny(words[i], "\"$`\\!"):
			words[i] = `"` + words[i] + `"`
		default:
			words[i] = "'" + strings.ReplaceAll(words[i], "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}

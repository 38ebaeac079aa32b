package launcher

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
)

// maxNesting bounds the batch files and the quoted lines within a line.
const maxNesting = 4

var (
	batchArgument = lazy.MustCompile(`%~dp0|%~?\d|%\*`)
	startSwitch   = lazy.MustCompile(`(?i)^/(b|i|min|max|wait|low|normal|high)$`)
	programName   = lazy.MustCompile(`(?i)\.(exe|bat|cmd)$`)
)

// splitLine follows cmd.exe: only double quotes group, and a backslash is an ordinary character. It leaves out the
// title of start, which is its first word if that is quoted.
func splitLine(line string) (words []string) {
	var word strings.Builder
	var quoted, begun, hadQuotes, hadTitle bool
	for _, r := range line + "\n" {
		switch {
		case r == '"':
			hadQuotes = hadQuotes || !begun
			quoted = !quoted
			begun = true
		case r != '\n' && (quoted || r != '&' && !unicode.IsSpace(r)):
			word.WriteRune(r)
			begun = true
		default:
			if begun {
				hadTitle = !hadTitle && hadQuotes && awaitsTitle(words)
			}
			if begun && !hadTitle {
				words = append(words, word.String())
			}
			hadQuotes = false
			if r == '&' {
				words = append(words, "&")
			}
			word.Reset()
			begun = false
		}
	}
	return words
}

// awaitsTitle holds after start and its switches, but for the one that takes a folder.
func awaitsTitle(words []string) bool {
	for _, word := range slices.Backward(words) {
		if !startSwitch.MatchString(word) {
			return strings.EqualFold(strings.TrimPrefix(word, "@"), "start")
		}
	}
	return false
}

// withoutTitle is for the arguments of a program, whose quotes are gone. A title is known by the program after it.
func (t *Trial) withoutTitle(dir string, words []string) []string {
	for i := 1; i+1 < len(words); i++ {
		if awaitsTitle(words[:i]) && !startSwitch.MatchString(words[i]) && !interpreter.MatchString(strings.ToLower(words[i])) && t.isRunnable(dir, words[i+1]) {
			return slices.Delete(slices.Clone(words), i, i+1)
		}
	}
	return words
}

// isRunnable goes by the name, as Windows does.
func (t *Trial) isRunnable(dir, word string) bool {
	program := t.program(dir, word)
	if program == "" || interpreter.MatchString(program) {
		return program != ""
	}
	file, isWithin := t.Folder.Root.Locate(program)
	info, err := file.Stat()
	return programName.MatchString(word) || isWithin && err == nil && info.Mode()&0o100 != 0 && filepath.Ext(word) == ""
}

// followLine adds the children that a line for cmd.exe would start. It returns the folder in which the line ends.
func (t *Trial) followLine(words []string, origin Child, depth int) string {
	for len(words) > 0 && depth < maxNesting {
		end := slices.IndexFunc(words, func(word string) bool { return word == "&" || word == "&&" })
		if end < 0 {
			end = len(words)
		}
		origin.Dir = t.followCommand(words[:end], origin, depth)
		words = words[min(end+1, len(words)):]
	}
	return origin.Dir
}

// followCommand passes over switches, up to the first word that is a program.
func (t *Trial) followCommand(words []string, origin Child, depth int) (dir string) {
	dir = origin.Dir
	for i := 0; i < len(words); i++ {
		word, rest := strings.ToLower(strings.TrimPrefix(words[i], "@")), words[i+1:]
		program := t.program(origin.Dir, words[i])
		switch {
		case slices.Contains([]string{"title", "echo", "rem", "set"}, word):
			return dir
		case word == "cd" && len(rest) > 0:
			return cmp.Or(t.Folder.Resolve(dir, rest[len(rest)-1]), dir)
		case (word == "/d" || word == "-d") && len(rest) > 0 && t.Folder.Resolve(origin.Dir, rest[0]) != "":
			origin.Dir = t.Folder.Resolve(origin.Dir, rest[0])
			i++
		case strings.HasSuffix(word, ".bat") && program != "":
			t.followBatch(program, rest, origin, depth)
			return dir
		case program != "":
			origin.Command = append([]string{program}, rest...)
			t.add(origin)
			return dir
		case len(rest) == 0 && strings.Contains(word, " "):
			return t.followLine(splitLine(words[i]), origin, depth+1)
		}
	}
	return dir
}

// program gives the file or the interpreter that a word names, or "".
func (t *Trial) program(dir, word string) string {
	if interpreter.MatchString(strings.ToLower(word)) {
		return onLinux(word)
	}
	for _, name := range []string{word, word + ".exe"} {
		found := t.Folder.Resolve(dir, name)
		if t.Folder.IsFile(found) && filepath.Dir(found) != t.Tools {
			return found
		}
	}
	return ""
}

// onLinux gives the name that a Windows interpreter has here.
func onLinux(name string) string {
	name = strings.TrimSuffix(strings.ToLower(name), ".exe")
	if name == "py" || name == "python" {
		return "python3"
	}
	return name
}

func (t *Trial) followBatch(file string, arguments []string, origin Child, depth int) {
	const limit = 64 << 10
	located, isWithin := t.Folder.Root.Locate(file)
	if !isWithin {
		return
	}
	batch, err := located.Text(limit)
	if err != nil {
		return
	}
	for line := range strings.Lines(batch.Text) {
		line = batchArgument.ReplaceAllStringFunc(line, func(gap string) string {
			place := int(gap[len(gap)-1]) - '1'
			switch {
			case gap == "%~dp0":
				return filepath.Dir(file) + "/"
			case gap == "%*":
				return `"` + strings.Join(arguments, `" "`) + `"`
			case place >= 0 && place < len(arguments):
				return arguments[place]
			}
			return ""
		})
		origin.Dir = t.followLine(splitLine(strings.TrimSpace(line)), origin, depth+1)
	}
}

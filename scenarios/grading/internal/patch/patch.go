// Package patch applies staff's unified diff to a copy of a submission. Line ends, encodings, line
// numbers and the folders before a file's name may all differ from those of the files.
package patch

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/bluekeyes/go-gitdiff/gitdiff"

	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Apply stops at the first change that does not fit.
func Apply(patch *textfile.File, dir tree.Path) error {
	files, _, err := gitdiff.Parse(strings.NewReader(strings.TrimRight(patch.Text, "\n") + "\n"))
	if err == nil && files == nil {
		err = errors.New("it changes no file")
	}
	if err != nil {
		return textfile.Hintf("make it with git diff, or with diff -ru", "%s is not a patch: %v", patch.Name, err)
	}
	for _, file := range files {
		err = change(dir, file)
		if err != nil {
			return textfile.Hintf("make the patch again from the files as they are now", "%s does not fit: %v", patch.Name, err)
		}
	}
	return nil
}

func change(dir tree.Path, file *gitdiff.File) error {
	if file.IsBinary || file.IsRename || file.IsCopy {
		return fmt.Errorf("it moves %s, or takes it for binary, and only changes of text can be applied", file.NewName)
	}
	name, text, err := open(dir, file)
	if err != nil {
		return err
	}
	if file.IsDelete {
		return dir.Join(name).Remove()
	}
	lines := slices.Collect(strings.Lines(text))
	for _, fragment := range slices.Backward(file.TextFragments) {
		var fits bool
		lines, fits = replace(lines, fragment)
		if !fits {
			return fmt.Errorf("%s does not have the lines that are to change near line %d", name, fragment.OldPosition)
		}
	}
	return errors.Join(dir.Join(name).Parent().MkdirAll(), dir.Join(name).Create(strings.NewReader(strings.Join(lines, "")), true))
}

// open finds the file that shares the longest end with the name in the patch.
func open(dir tree.Path, file *gitdiff.File) (name, text string, err error) {
	parts := strings.Split(strings.ReplaceAll(cmp.Or(file.NewName, file.OldName), `\`, "/"), "/")
	if file.IsNew {
		return placeForNew(dir, parts), "", nil
	}
	sources := dir.Sources()
	for i := range parts {
		end := strings.ToLower("/" + path.Join(parts[i:]...))
		found := slices.DeleteFunc(slices.Clone(sources), func(source string) bool { return !strings.HasSuffix(strings.ToLower("/"+source), end) })
		exact := slices.IndexFunc(found, func(source string) bool { return strings.EqualFold("/"+source, end) })
		if len(found) > 1 && exact < 0 {
			return "", "", fmt.Errorf("%s may mean %s", path.Join(parts...), textfile.List(found, "or"))
		}
		if len(found) > 0 {
			name = found[max(0, exact)]
			text, err = read(dir.Join(name))
			return name, text, err
		}
	}
	return "", "", fmt.Errorf("the submission has no file %s", path.Join(parts...))
}

func read(file tree.Path) (string, error) {
	data, err := file.Head(textfile.MaxSize + 1)
	if err != nil {
		return "", err
	}
	content, err := textfile.DecodeVerbatim(file.Base(), tree.MendEncoding(data), textfile.MaxSize)
	if err != nil {
		return "", err
	}
	return strings.ReplaceAll(content.Text, "\r\n", "\n"), nil
}

// placeForNew drops leading folders that the submission does not have, such as the b/ of a diff.
func placeForNew(dir tree.Path, parts []string) string {
	for i := range parts[:len(parts)-1] {
		if dir.Join(parts[i]).Exists() {
			return path.Join(parts[i:]...)
		}
	}
	return parts[len(parts)-1]
}

// replace changes the place that is nearest to the fragment's own.
func replace(lines []string, fragment *gitdiff.TextFragment) (changed []string, fits bool) {
	var before, after []string
	for _, line := range fragment.Lines {
		if line.Old() {
			before = append(before, line.Line)
		}
		if line.New() {
			after = append(after, line.Line)
		}
	}
	isSame := func(a, b string) bool { return essence(a) == essence(b) }
	start := min(len(lines), int(fragment.OldPosition)-min(1, len(before)))
	for distance := range len(lines) + 1 {
		for _, at := range []int{start - distance, start + distance} {
			if at >= 0 && at+len(before) <= len(lines) && slices.EqualFunc(lines[at:at+len(before)], before, isSame) {
				return slices.Concat(lines[:at], after, lines[at+len(before):]), true
			}
		}
	}
	return nil, false
}

// essence leaves out the blanks, and what is not ASCII, since the patch may have another encoding than the file.
func essence(line string) string {
	return strings.Map(func(r rune) rune {
		if r <= ' ' || r > '~' {
			return -1
		}
		return r
	}, line)
}

package intake

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/boneyard/boneyard/scenarios/grading/internal/archive"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	byteOrderMark  = "\ufeff"
	maxScriptBytes = 4 << 20
)

// mend undoes what a journey through Windows does: every file may be run, as it may there, and scripts
// get Unix line ends.
func mend(dir string, scripts []string) error {
	return filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() {
			return err
		}
		err = os.Chmod(path, 0o755)
		if err != nil {
			return err
		}
		byName := slices.Contains([]string{".sh", ".bash", ".env", ".mk"}, strings.ToLower(filepath.Ext(path))) || strings.EqualFold(entry.Name(), "makefile")
		if filepath.Ext(path) == ".java" {
			return mendEncoding(path)
		}
		if byName || slices.Contains(scripts, path) || namesInterpreter(path) {
			return mendLineEnds(path)
		}
		return nil
	})
}

func namesInterpreter(path string) bool {
	data, _ := archive.Start(path, int64(len(byteOrderMark+"#!")))
	return bytes.HasPrefix(bytes.TrimPrefix(data, []byte(byteOrderMark)), []byte("#!"))
}

// mendLineEnds leaves alone a script that carries binary data.
func mendLineEnds(path string) error {
	data, err := archive.Start(path, maxScriptBytes)
	mended := bytes.ReplaceAll(bytes.TrimPrefix(data, []byte(byteOrderMark)), []byte("\r\n"), []byte("\n"))
	if err != nil || len(data) == maxScriptBytes || len(mended) == len(data) || bytes.IndexByte(data, 0) >= 0 {
		return err
	}
	return tree.Create(path, bytes.NewReader(mended), true)
}

// mendEncoding gives UTF-8 to a compiler that takes the system's encoding, which was another where the file was written.
func mendEncoding(path string) error {
	data, err := archive.Start(path, maxScriptBytes)
	if err != nil || utf8.Valid(data) && !bytes.HasPrefix(data, []byte(byteOrderMark)) {
		return err
	}
	file, notText := textfile.ReadVerbatim(path, maxScriptBytes)
	if notText == nil {
		err = tree.Create(path, strings.NewReader(file.Text), true)
	}
	return err
}

// mendCase adds a link for a file that a command names in another case than it has.
func mendCase(dir string, commands [][]string) {
	for word := range strings.FieldsSeq(strings.Join(slices.Concat(commands...), " ")) {
		name := strings.TrimPrefix(word, "./")
		if !strings.Contains(word, ".") || strings.Contains(name, "/") || exists(filepath.Join(dir, name)) {
			continue
		}
		for _, child := range contents(dir) {
			if strings.EqualFold(child.Name(), name) {
				_ = os.Symlink(child.Name(), filepath.Join(dir, name))
			}
		}
	}
}

var givenToShell = lazy.MustCompile(`(?m)(?:^|[\s;&|/])(?:sh|bash|dash|zsh|source|\.)\s+(?:-\w+\s+)*["']?([\w./-]+)`)

// shellScripts lists the files that some commands run or give to a shell, and those that these give to one.
func shellScripts(dir string, commands [][]string) (paths []string) {
	var texts []string
	add := func(name string) {
		resolved, _ := filepath.EvalSymlinks(filepath.Join(dir, name))
		home, _ := filepath.EvalSymlinks(dir)
		relative, err := filepath.Rel(home, resolved)
		if path := filepath.Join(dir, relative); err == nil && filepath.IsLocal(relative) && !slices.Contains(paths, path) {
			paths, texts = append(paths, path), append(texts, glance(path))
		}
	}
	for _, command := range commands {
		texts = append(texts, strings.Join(command, " "))
		if len(command) > 0 && strings.HasPrefix(command[0], "./") {
			add(command[0])
		}
	}
	for i := 0; i < len(texts); i++ {
		for _, match := range givenToShell.FindAllStringSubmatch(texts[i], -1) {
			add(match[1])
		}
	}
	return paths
}

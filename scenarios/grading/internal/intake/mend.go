package intake

import (
	"bytes"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/tree"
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
		if byName || slices.Contains(scripts, path) || namesInterpreter(path) {
			return mendLineEnds(path)
		}
		return nil
	})
}

func start(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return io.ReadAll(io.LimitReader(file, limit))
}

func namesInterpreter(path string) bool {
	data, _ := start(path, int64(len(byteOrderMark+"#!")))
	return bytes.HasPrefix(bytes.TrimPrefix(data, []byte(byteOrderMark)), []byte("#!"))
}

// mendLineEnds leaves alone a script that carries binary data.
func mendLineEnds(path string) error {
	data, err := start(path, maxScriptBytes)
	mended := bytes.ReplaceAll(bytes.TrimPrefix(data, []byte(byteOrderMark)), []byte("\r\n"), []byte("\n"))
	if err != nil || len(data) == maxScriptBytes || len(mended) == len(data) || bytes.IndexByte(data, 0) >= 0 {
		return err
	}
	return tree.Create(path, bytes.NewReader(mended), true)
}

// shellScripts lists the files that some commands give to a shell.
func shellScripts(dir string, commands [][]string) (paths []string) {
	for _, command := range commands {
		afterShell := false
		for word := range strings.FieldsSeq(strings.Join(command, " ")) {
			if afterShell && !strings.HasPrefix(word, "-") {
				paths, afterShell = append(paths, filepath.Join(dir, strings.Trim(word, `"';`))), false
			}
			afterShell = afterShell || slices.Contains([]string{"sh", "bash", "dash", "zsh", "source"}, filepath.Base(word))
		}
	}
	return paths
}

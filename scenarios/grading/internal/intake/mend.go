package intake

import (
	"bytes"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	byteOrderMark  = "\ufeff"
	maxScriptBytes = 4 << 20
)

// mend undoes what a journey through Windows does: every file may be run, as it may there, and scripts
// get Unix line ends.
func mend(dir tree.Path, scripts []tree.Path) error {
	return dir.Walk(func(file tree.Path, info fs.FileInfo) error {
		if !info.Mode().IsRegular() {
			return nil
		}
		err := file.Chmod(0o755)
		if err != nil {
			return err
		}
		extension := filepath.Ext(info.Name())
		if extension == ".java" {
			return mendEncoding(file)
		}
		byName := slices.Contains([]string{".sh", ".bash", ".env", ".mk"}, strings.ToLower(extension)) || strings.EqualFold(info.Name(), "makefile")
		if byName || slices.Contains(scripts, file) || namesInterpreter(file) {
			return mendLineEnds(file)
		}
		return nil
	})
}

func namesInterpreter(file tree.Path) bool {
	data, _ := file.Head(int64(len(byteOrderMark + "#!")))
	return bytes.HasPrefix(bytes.TrimPrefix(data, []byte(byteOrderMark)), []byte("#!"))
}

// mendLineEnds leaves alone a script that carries binary data.
func mendLineEnds(file tree.Path) error {
	data, err := file.Head(maxScriptBytes)
	mended := bytes.ReplaceAll(bytes.TrimPrefix(data, []byte(byteOrderMark)), []byte("\r\n"), []byte("\n"))
	if err != nil || len(data) == maxScriptBytes || len(mended) == len(data) || bytes.IndexByte(data, 0) >= 0 {
		return err
	}
	return file.Create(bytes.NewReader(mended), true)
}

// mendEncoding gives UTF-8 to a compiler that takes the system's encoding, which was another where the file was written.
func mendEncoding(file tree.Path) error {
	data, err := file.Head(maxScriptBytes)
	if err != nil || utf8.Valid(data) && !bytes.HasPrefix(data, []byte(byteOrderMark)) {
		return err
	}
	source, notText := textfile.DecodeVerbatim(file.Base(), tree.MendEncoding(data), maxScriptBytes-1)
	if notText == nil {
		err = file.Create(strings.NewReader(source.Text), true)
	}
	return err
}

// mendCase adds a link for a file that a command names in another case than it has.
func mendCase(dir tree.Path, commands [][]string) {
	for word := range strings.FieldsSeq(strings.Join(slices.Concat(commands...), " ")) {
		name := strings.TrimPrefix(word, "./")
		if !strings.Contains(word, ".") || strings.Contains(name, "/") || dir.Join(name).Exists() {
			continue
		}
		for _, child := range contents(dir) {
			if strings.EqualFold(child.Name(), name) {
				_ = dir.Join(name).Symlink(child.Name())
			}
		}
	}
}

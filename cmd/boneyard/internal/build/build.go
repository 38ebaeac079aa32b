// Package build knows which Boneyard this program was built from.
package build

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

const module = "github.com/boneyard/boneyard"

// Version is one that the go command takes, also in a course's own program. It is "" if the build has recorded none.
func Version() string {
	info, isKnown := debug.ReadBuildInfo()
	if !isKnown {
		return ""
	}
	for _, m := range append(info.Deps, &info.Main) {
		if m.Path == module && m.Replace == nil && strings.HasPrefix(m.Version, "v") {
			return strings.TrimSuffix(m.Version, "+dirty")
		}
	}
	return ""
}

// CopySource fills a folder with what it takes to compile the references.
func CopySource(ctx context.Context, to string) error {
	root, err := findSource(ctx)
	for _, name := range []string{"cmd", "scenarios", "system"} {
		if err == nil {
			err = os.CopyFS(filepath.Join(to, name), os.DirFS(filepath.Join(root, name)))
		}
	}
	for _, name := range []string{"go.mod", "go.sum"} {
		var data []byte
		if err == nil {
			data, err = os.ReadFile(filepath.Join(root, name))
		}
		if err == nil {
			err = os.WriteFile(filepath.Join(to, name), data, 0o600)
		}
	}
	return err
}

// findSource takes the folder in which this file was compiled, if it is on this machine. Otherwise it has Go download the module.
func findSource(ctx context.Context) (string, error) {
	_, err := exec.LookPath("go")
	if err != nil {
		return "", textfile.Hintf("install Go 1.26 or later", "the known bugs are compiled when they are needed, and go was not found")
	}
	_, file, _, _ := runtime.Caller(0)
	root := filepath.Join(file, "..", "..", "..", "..", "..")
	_, err = os.Stat(file)
	if err == nil && filepath.IsAbs(file) {
		return root, nil
	}
	var downloaded struct{ Dir, Error string }
	download := exec.CommandContext(ctx, "go", "mod", "download", "-json", module+"@"+Version())
	download.Dir = os.TempDir()
	output, err := download.Output()
	_ = json.Unmarshal(output, &downloaded)
	if err != nil {
		return "", fmt.Errorf("the source of this Boneyard could not be downloaded: %w %s", err, downloaded.Error)
	}
	return downloaded.Dir, nil
}

// Command release builds an archive for each platform, with the manual, and their checksums:
//
//	go run ./cmd/release DIR [OS/ARCH...]
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

var platforms = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64"}

func main() {
	if log.SetFlags(0); len(os.Args) < 2 || strings.HasPrefix(os.Args[1], "-") {
		log.Fatal("usage, from the top of the source: go run ./cmd/release DIR [OS/ARCH...]")
	}
	if len(os.Args) > 2 {
		platforms = os.Args[2:]
	}
	if err := release(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func release(out string) error {
	if err := os.MkdirAll(out, 0o755); err != nil {
		return err
	}
	var sums []byte
	for _, platform := range platforms {
		name, archive, err := build(platform)
		if err == nil {
			err = textfile.WriteString(filepath.Join(out, name), string(archive))
		}
		if err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Println("wrote", filepath.Join(out, name))
	}
	return textfile.WriteString(filepath.Join(out, "SHA256SUMS"), string(sums))
}

func build(platform string) (name string, archive []byte, err error) {
	system, architecture, _ := strings.Cut(platform, "/")
	stage, err := os.MkdirTemp("", "boneyard-release-")
	if err != nil {
		return "", nil, err
	}
	defer func() { _ = os.RemoveAll(stage) }()
	name = "boneyard-" + system + "-" + architecture
	top := filepath.Join(stage, name)
	if err := copyManual(top); err != nil {
		return "", nil, err
	}
	compile := exec.Command("go", "build", "-trimpath", "-buildvcs=true", "-ldflags=-s -w", "-o", top+string(filepath.Separator), "./cmd/boneyard")
	compile.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+architecture)
	if output, err := compile.CombinedOutput(); err != nil {
		return "", nil, fmt.Errorf("%w\n%s", err, output)
	}
	var data bytes.Buffer
	if system == "windows" {
		zipped := zip.NewWriter(&data)
		err = errors.Join(zipped.AddFS(os.DirFS(stage)), zipped.Close())
		return name + ".zip", data.Bytes(), err
	}
	compressed := gzip.NewWriter(&data)
	tarred := tar.NewWriter(compressed)
	err = errors.Join(tarred.AddFS(os.DirFS(stage)), tarred.Close(), compressed.Close())
	return name + ".tar.gz", data.Bytes(), err
}

// copyManual takes the contracts and the example too, since the manual links to them.
func copyManual(top string) error {
	tracked, err := exec.Command("git", "ls-files", "-z", "README.md", "LICENSE", "docs", "features/*.feature", "system/api/*.proto", "system/examples").Output()
	if err != nil || len(tracked) == 0 {
		return errors.New("run this from the top of a git checkout of Boneyard")
	}
	for path := range strings.SplitSeq(strings.TrimSuffix(string(tracked), "\x00"), "\x00") {
		data, err := os.ReadFile(path)
		target, mode := filepath.Join(top, path), fs.FileMode(0o644)
		if bytes.HasPrefix(data, []byte("#!")) {
			mode = 0o755
		}
		if err = errors.Join(err, os.MkdirAll(filepath.Dir(target), 0o755), os.WriteFile(target, data, mode)); err != nil {
			return err
		}
	}
	return nil
}

package intake

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/archive"
	"github.com/boneyard/boneyard/scenarios/grading/internal/archive/archivetest"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

type files = archivetest.Files

const manifest = "run: {bank: [sh, run.sh]}\n"

var course = Course{OneSender: true, Terms: func(string) (runner.Terms, error) { return runner.Terms{Roles: []string{"bank"}}, nil }}

// project is what the archives in testdata hold, which 7-Zip and GNU tar made.
func project() files {
	var digits strings.Builder
	for i := range 500 {
		fmt.Fprint(&digits, i*i*7919%1000)
	}
	return files{"submission.yaml": manifest, "run.sh": "echo hello\n", "src/ação.txt": digits.String() + strings.Repeat("-", 50_000) + digits.String()}
}

func sample(t *testing.T, name string) string {
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// rarOf stores files without compression, in the format of RAR 5.
func rarOf(all files) string {
	out := []byte("Rar!\x1a\x07\x01\x00")
	block := func(tail string, numbers ...int) {
		var header []byte
		for _, n := range numbers {
			header = binary.AppendUvarint(header, uint64(n))
		}
		header = append(append(binary.AppendUvarint(nil, uint64(len(header)+len(tail))), header...), tail...)
		out = append(binary.LittleEndian.AppendUint32(out, crc32.ChecksumIEEE(header)), header...)
	}
	block("", 1, 0, 0)
	for name, content := range all {
		block(name, 2, 2, len(content), 0, len(content), 0o644, 0, 1, len(name))
		out = append(out, content...)
	}
	block("", 5, 0, 0)
	return string(out)
}

func takeFile(t *testing.T, c Course, content string) Work {
	return c.Take([]Part{{Path: filepath.Join(files{"upload": content}.Folder(t), "upload")}}, tree.At(t.TempDir()))
}

func takeFolder(t *testing.T, c Course, all files) Work {
	return c.Take([]Part{{Path: all.Folder(t)}}, tree.At(t.TempDir()))
}

func filesOf(t *testing.T, w Work) files {
	t.Helper()
	if w.Submission == nil {
		t.Fatalf("got %+v", w.Unfit)
	}
	found := files{}
	_ = fs.WalkDir(os.DirFS(w.Submission.Dir.String()), ".", func(name string, entry fs.DirEntry, _ error) error {
		if info, _ := entry.Info(); info.Mode().IsRegular() {
			data, _ := os.ReadFile(filepath.Join(w.Submission.Dir.String(), name))
			found[name] = string(data)
			if info.Mode()&0o111 == 0 {
				t.Errorf("%s cannot be run", name)
			}
		}
		return nil
	})
	return found
}

func TestEveryPackingGivesTheSameFiles(t *testing.T) {
	p := project()
	renamed := func(name string) files {
		return files{"submission.yaml": manifest, "run.sh": p["run.sh"], name: p["src/ação.txt"]}
	}
	debris := files{"__MACOSX/p/._run.sh": "x", "p/._run.sh": "x", "p/.DS_Store": "x", "p/src/Thumbs.db": "x", "p/.git/HEAD": "x"}
	archives := map[string]string{
		"zip": p.Zip(), "tar": p.Under("./a/b/", nil).Tar(), "rar": rarOf(p), "debris": p.Under("p/", debris).Zip(),
		"code page 850": renamed("src/a\x87\xc6o.txt").Zip(),
		"decomposed":    renamed("src/ac\u0327a\u0303o.txt").Zip(), "backslashes": renamed(`src\ação.txt`).Zip(),
		"a root entry": p.Under("", files{"/": ""}).Zip(), "a folder as a file": p.Under("", files{"src": ""}).Zip(),
		"Windows scripts":   p.Under("", files{"run.sh": "\ufeffecho hello\r\n"}).Zip(),
		"nested":            files{"report.pdf": "", "x/code": files{"deeper.bin": p.Tar()}.Zip()}.Zip(),
		"beside source":     files{"notes.c": "", "code.zip": p.Zip()}.Zip(),
		"twice":             files{"bank.zip": p.Zip(), "bank (1).zip": p.Zip()}.Zip(),
		"a manifest beside": files{"submission.yaml": manifest, "code.zip": p.Zip()}.Zip(),
		"another YAML file": p.Under("p/", files{"submissions.yml": "names: []"}).Zip(),
		"links and a pipe": p.Tar(tar.Header{Name: ".venv/python", Typeflag: tar.TypeSymlink, Linkname: "/usr/bin/python3"},
			tar.Header{Name: "pipe", Typeflag: tar.TypeFifo}),
	}
	for _, name := range []string{"deflate64.zip", "bzip2.zip", "lzma.zip", "solid.7z", "project.tar.bz2", "project.tar.xz"} {
		archives[name] = sample(t, name)
	}
	for name, content := range archives {
		t.Run(name, func(t *testing.T) {
			for _, w := range []Work{takeFile(t, course, content), takeFolder(t, course, files{"upload": content})} {
				if diff := cmp.Diff(p, filesOf(t, w)); diff != "" {
					t.Error(diff)
				}
			}
		})
	}
}

func TestAFolderAndItsArchivesAgree(t *testing.T) {
	random := rand.New(rand.NewPCG(14, 1))
	folders := []string{"", "src/", "caf\x82/", "__MACOSX/", "a b/c/", ".hidden/"}
	names := []string{"x.sh", "._x", "tool", "Makefile", "d\xe3o.py", "data.zip", ".env"}
	contents := []string{"", "#!/bin/sh\r\necho\r\n", "plain\r\n", "\x00\r\n", project().Zip()}
	for range 40 {
		all := project()
		for range 6 {
			all[folders[random.IntN(len(folders))]+names[random.IntN(len(names))]] = contents[random.IntN(len(contents))]
		}
		want := filesOf(t, takeFolder(t, course, all))
		for _, packed := range []string{all.Zip(), all.Tar()} {
			if diff := cmp.Diff(want, filesOf(t, takeFile(t, course, packed))); diff != "" {
				t.Fatal(diff)
			}
		}
	}
}

func TestLinksWithinASubmissionWork(t *testing.T) {
	w := takeFile(t, course, project().Tar(
		tar.Header{Name: "soft", Typeflag: tar.TypeSymlink, Linkname: "run.sh"}, tar.Header{Name: "hard", Typeflag: tar.TypeLink, Linkname: "run.sh"}))
	for _, name := range []string{"soft", "hard"} {
		if data, err := os.ReadFile(filepath.Join(w.Submission.Dir.String(), name)); string(data) != "echo hello\n" {
			t.Errorf("%s has %q, %v", name, data, err)
		}
	}
}

func TestNearMissesAreManifests(t *testing.T) {
	for _, name := range []string{"submission.yml", "Submission.YAML", "submission.yaml.txt", "submision.yaml", "submission (1).yaml"} {
		dir := files{name: manifest}.Folder(t)
		_, err := runner.LoadSubmission(dir, course.Terms)
		if w := course.Take([]Part{{Path: dir}}, tree.At(t.TempDir())); w.Submission == nil || w.Own != name || err != nil {
			t.Errorf("%s gave %+v, %v", name, w, err)
		}
	}
}

func TestTheCoursesManifestLeavesDataArchivesAlone(t *testing.T) {
	c := course
	c.Manifest = &textfile.File{Text: manifest}
	source := files{"run.sh": "", "data.zip": files{"a": "b"}.Zip(), "broken.zip": "x"}
	for _, w := range []Work{takeFolder(t, c, source), takeFolder(t, c, files{"report.pdf": "", "code.zip": source.Under("p/", nil).Zip()})} {
		if diff := cmp.Diff(source, filesOf(t, w)); diff != "" {
			t.Error(diff)
		}
	}
	if diff := cmp.Diff(source, filesOf(t, takeFolder(t, course, files{"submission.yaml": manifest, "code.zip": source.Zip()}))); diff != "" {
		t.Error(diff)
	}
	if w := takeFolder(t, c, files{"code/run.sh": "", "notes/draft.c": ""}); filepath.Base(w.Submission.Dir.String()) != "code" {
		t.Errorf("the project is taken to be in %s", w.Submission.Dir.String())
	}
	c.OneSender = false
	for _, class := range []files{{"g1/run.sh": "", "g2/run.sh": ""}, project().Under("g2/", files{"g1/run.sh": ""})} {
		if w := takeFolder(t, c, class); !strings.Contains(w.Unfit.Message, "more than one project: g1 and g2") || w.Unfit.Verdict != scenarios.Error {
			t.Errorf("two projects gave %+v", w)
		}
	}
}

func TestWhatOnlyWindowsForgivesIsMended(t *testing.T) {
	w := takeFolder(t, course, files{"submission.yaml": manifest, "Run.sh": ". ./config\r\n", "config": "A=1\r\n", "A.java": "// ol\xe1", "B.java": "\ufeffclass B {}"})
	for name, want := range (files{"run.sh": ". ./config\n", "config": "A=1\n", "A.java": "// olá", "B.java": "class B {}"}) {
		if got, _ := os.ReadFile(filepath.Join(w.Submission.Dir.String(), name)); string(got) != want {
			t.Errorf("%s has %q", name, got)
		}
	}
}

func claiming(size uint64) string {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	entry, _ := w.CreateRaw(&zip.FileHeader{Name: "big", UncompressedSize64: size, CompressedSize64: 5})
	_, _ = entry.Write([]byte("12345"))
	_ = w.Close()
	return b.String()
}

func TestOnlyWhatAStudentDidIsAFailure(t *testing.T) {
	deep := project().Zip()
	for range maxNesting + 1 {
		deep = files{"again.zip": deep}.Zip()
	}
	const gigabyte = 1 << 30
	for want, archives := range map[string][]string{
		"fail: leads out": {
			files{"../out": ""}.Zip(), files{`..\out`: ""}.Zip(), files{"C:/out": ""}.Zip(), files{"a/../../out": ""}.Tar(), files{"/out": ""}.Tar(),
			files{"in.zip": files{"../../out": ""}.Zip()}.Zip(), files{}.Tar(tar.Header{Name: "l", Typeflag: tar.TypeLink, Linkname: "../x"}),
			files{}.Tar(tar.Header{Name: "l", Typeflag: tar.TypeSymlink, Linkname: ".."}, tar.Header{Name: "l/out"}),
		},
		"fail: limit of 1024 MB": {
			claiming(1 << 40), files{}.Tar(tar.Header{Name: "big", Size: 4 * gigabyte}),
			files{"a.txt": strings.Repeat("x", 2000), "in.zip": claiming(gigabyte - 1000)}.Zip(),
		},
		"fail: has no submission.yaml":   {files{"main.go": ""}.Zip()},
		"fail: submission.yaml is wrong": {files{"submission.yaml": "rnu: x"}.Zip(), files{}.Tar(tar.Header{Name: "submission.yaml", Typeflag: tar.TypeSymlink, Linkname: "/etc/passwd"})},
		"error: could not be read":       {"", "some text", project().Zip()[:90], project().Tar()[:90], claiming(2), rarOf(project())[:99], files{"in.zip": "x"}.Zip()},
		"error: needs a password":        {sample(t, "locked.zip"), sample(t, "locked.7z")},
		"error: more than one manifest": {
			project().Under("a/", files{"b/submission.yaml": manifest}).Zip(),
			files{"starter.zip": files{"submission.yaml": manifest}.Zip(), "final.zip": project().Under("a/b/", nil).Zip()}.Zip(),
		},
		"error: may be meant as one": {files{"submission": manifest, "run.sh": ""}.Zip()},
		"error: has a link":          {files{"link.txt": "https://example.com/bank"}.Zip()},
		"error: more than 5 deep":    {deep},
	} {
		verdict, cause, _ := strings.Cut(want, ": ")
		for i, content := range archives {
			dir := files{"upload": content, "work/.keep": ""}.Folder(t)
			w := course.Take([]Part{{Path: filepath.Join(dir, "upload")}}, tree.At(filepath.Join(dir, "work")))
			beside, _ := os.ReadDir(dir)
			if w.Unfit.Verdict != scenarios.Verdict(verdict) || !strings.Contains(w.Unfit.Message, cause) || len(beside) != 2 || strings.Contains(w.Unfit.Detail, "root") {
				t.Errorf("%s, case %d: got %+v, and %d entries", want, i, w.Unfit, len(beside))
			}
		}
	}
}

func TestAnArchiveCannotChooseTheGradersMemory(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux holds a decoder to a limit")
	}
	// This header of a 7z announces two billion files.
	header := []byte("\x01\x05\xf0\xff\xff\xff\x7f\x00\x00")
	start := binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint64(make([]byte, 8), uint64(len(header))), crc32.ChecksumIEEE(header))
	packed := slices.Concat(binary.LittleEndian.AppendUint32([]byte("7z\xbc\xaf\x27\x1c\x00\x04"), crc32.ChecksumIEEE(start)), start, header)
	unfit := takeFile(t, course, string(packed)).Unfit
	if unfit.Verdict != scenarios.Error || !strings.Contains(unfit.Message, "MB of memory") {
		t.Errorf("got %+v", unfit)
	}
}

func TestFoldersThatPathsImplyCountTowardsTheLimit(t *testing.T) {
	var c census
	var err error
	for i := 0; err == nil && i < 2000; i++ {
		err = c.add(archive.Entry{Name: fmt.Sprint(i, "/", strings.Repeat("a/", 90), "file")})
	}
	if !errors.As(err, new(tree.Refusal)) {
		t.Errorf("got %v", err)
	}
}

package main

import (
	"compress/gzip"
	"io"
	"os"
	"strings"
	"testing"
)

// released is a copy of files that the first release wrote.
func released(t *testing.T) folder {
	return releasedBy(t, "c5aacbf")
}

func releasedBy(t *testing.T, release string) folder {
	f := newFolder(t, nil)
	err := os.CopyFS(f.dir, os.DirFS("testdata/"+release))
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func (f folder) unzip(from string, into folder, to string) {
	reader, err := gzip.NewReader(strings.NewReader(f.read(from)))
	if err != nil {
		f.Fatal(err)
	}
	data, _ := io.ReadAll(reader)
	into.write(to, string(data))
}

func TestReportsAndHistoriesOfFormat1Open(t *testing.T) {
	f := released(t)
	f.run(0, "check", "history.jsonl").says("PASS", "4 operations")
	f.run(0, "report", "grades", "--out", "rendered")
	f.run(0, "merge", "grades", "--out", "merged")
	for _, out := range []string{"rendered", "merged"} {
		if got := f.read(out + "/grades.csv"); got != f.read("grades/grades.csv") {
			t.Errorf("%s has\n%s", out, got)
		}
		contains(t, f.read(out+"/_staff/ana/index.html"), "Topsecret", "20 of 20")
	}
}

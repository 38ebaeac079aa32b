package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestReportRendersStoredResultsAgain(t *testing.T) {
	f := newFolder(t, nil)
	f.run(0, "test", "--name", "Money is exact")
	page := f.read("boneyard-report/index.html")
	// A later release may add fields, which must survive.
	stored := strings.Replace(f.read("boneyard-report/report.json"), "{", "\ufeff{\"later\": 1,\r\n", 1)
	f.write("boneyard-report/report.json", stored)
	if err := os.Remove(filepath.Join(f.dir, "boneyard-report/index.html")); err != nil {
		t.Fatal(err)
	}
	f.run(0, "report")
	f.run(0, "report", "boneyard-report/report.json", "--out", "copy")
	for _, dir := range []string{"boneyard-report", "copy"} {
		if f.read(dir+"/index.html") != page || f.read(dir+"/report.json") != stored {
			t.Errorf("%s differs from the first rendering", dir)
		}
	}
}

func TestReportTakesTheBarestResultsAndRefusesOthers(t *testing.T) {
	f := newFolder(t, map[string]string{
		"bare.json":  `{"format":1,"verdict":"fail","score":0,"max_score":3,"scenarios":[{"name":"Alone","verdict":"fail","max_score":3,"run":{}}]}`,
		"cut.json":   "{\"format\":1,\n\"scenarios\":[",
		"other.json": `{"name": "a package"}`,
		"newer.json": `{"format":99,"scenarios":7}`,
		"null.json":  `{"format":1,"scenarios":[{"run":{"operations":[null]}}]}`,
		"out.json":   `{"format":1,"submissions":[{"folder":"../x"}]}`,
	})
	for name, complaint := range map[string]string{
		"cut.json": "cut.json:2: this is damaged", "other.json": "no format", "newer.json": "newer Boneyard", "null.json": "null",
		"out.json": "outside", "missing": "cannot read it",
	} {
		if f.run(exitBadInput, "report", name).complains(complaint); f.read("index.html") != "" {
			t.Errorf("%s left a page", name)
		}
	}
	f.run(exitBadInput, "report", "bare.json").complains("did not write", "--out")
	f.run(0, "report", "bare.json", "--out", "page")
	contains(t, f.read("page/index.html"), "Alone", "0 of 3")
}

package reports

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

func TestAFolderIsBoneyardsOnlyByItsOwnFiles(t *testing.T) {
	const report, class = `{"format":1,"submission":"ana","scenarios":[]}`, `{"format":1,"roster":[]}`
	for _, c := range []struct {
		names, results string
		want           Kind
	}{
		{"", "", emptyFolder},
		{".DS_Store .lock .writing-1", "", emptyFolder},
		{"grades.csv", "", foreignFolder},
		{".lock index.html", "", foreignFolder},
		{"_staff/notes.txt grades.csv", "", foreignFolder},
		{"index.html", `{"format":1,"tool":"another"}`, foreignFolder},
		{"", `{"format":1,"tool":"another"}`, foreignFolder},
		{"index.html", report, foreignFolder},
		{"grades.csv", class, foreignFolder},
		{"", report, ReportFolder},
		{"index.html cucumber.json autolab.txt annotations.txt", "damaged", ReportFolder},
		{".lock _staff/ana/report.json", "", GradingFolder},
		{"_staff/ana/attempts/1.json grades.csv", class, GradingFolder},
		{"_staff/ana/report.json grades.csv", class, PagesFolder},
	} {
		dir := t.TempDir()
		var err error
		for name := range strings.FieldsSeq(c.names) {
			err = errors.Join(err, textfile.WriteString(filepath.Join(dir, name), "x"))
		}
		if c.results != "" {
			err = errors.Join(err, textfile.WriteString(filepath.Join(dir, "report.json"), c.results))
		}
		got := KindOf(dir)
		if err != nil || got != c.want {
			t.Errorf("%s with %s is %s, want %s (%v)", c.names, c.results, got, c.want, err)
		}
	}
}

package reports

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const maxStoredBytes = 1 << 30

// Stored is a report.json of one submission or of a class.
type Stored struct {
	path string
	// One of these is set.
	report *scenarios.Report
	class  *scenarios.Class
}

// Open reads stored results. For a class it makes sure of every submission's too.
func Open(path string) (*Stored, error) {
	s, err := open(path)
	if err != nil || s.class == nil {
		return s, err
	}
	return s, s.eachMember(func(string, *Stored) error { return nil })
}

func open(path string) (*Stored, error) {
	file, err := textfile.ReadVerbatim(path, maxStoredBytes)
	if err != nil {
		return nil, err
	}
	s, data := &Stored{path: path}, []byte(file.Text)
	var head struct {
		Format      int
		Roster      json.RawMessage
		Submissions json.RawMessage
	}
	if err = json.Unmarshal(data, &head); err == nil && head.Format > scenarios.ReportFormat {
		return nil, textfile.Problems{{File: path, Cause: "it was written by a newer Boneyard", Hint: "use that one"}}
	}
	switch {
	case err != nil:
	case head.Format < 1:
		err = errors.New("it has no format")
	case head.Roster != nil || head.Submissions != nil:
		s.class = &scenarios.Class{}
		err = json.Unmarshal(data, s.class)
		s.class.Migrate()
	default:
		if err = json.Unmarshal(data, &s.report); err == nil && slices.ContainsFunc(s.report.Scenarios, isHollow) {
			err = errors.New("an operation is null")
		}
	}
	if err != nil {
		line, syntax := 1, &json.SyntaxError{}
		if errors.As(err, &syntax) {
			line += bytes.Count(data[:syntax.Offset], []byte("\n"))
		}
		return nil, textfile.Problems{{File: path, Line: line, Cause: "this is damaged, or is not Boneyard's report.json: " + strings.TrimPrefix(err.Error(), "json: "),
			Hint: "restore it, or run the scenarios again"}}
	}
	return s, nil
}

func isHollow(result scenarios.Result) bool {
	return result.Run != nil && result.Run.History != nil && slices.Contains(result.Run.Operations, nil)
}

// eachMember reads one report at a time, so that a class never has to fit in memory.
func (s *Stored) eachMember(visit func(folder string, member *Stored) error) error {
	for _, g := range s.class.Submissions {
		if !filepath.IsLocal(g.Folder) {
			return textfile.Problems{{File: s.path, Cause: "a submission's folder lies outside the grading folder", Hint: "restore the file"}}
		}
		for _, folder := range []string{filepath.Join(scenarios.StaffFolder, g.Folder), g.Folder} {
			member, err := open(filepath.Join(filepath.Dir(s.path), folder, scenarios.ReportFile))
			if err == nil && (member.report == nil || member.report.Score != g.Score && g.FailedRegrade == "") {
				err = textfile.Problems{{File: member.path, Cause: "it does not agree with the class's results", Hint: "run boneyard grade to its end"}}
			}
			if err == nil {
				err = visit(folder, member)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Stored) renderMembers(dir string) error {
	staff := filepath.Join(dir, scenarios.StaffFolder)
	err := cmp.Or(os.MkdirAll(dir, 0o777), os.MkdirAll(staff, 0o700))
	if err == nil {
		// A file system may know no permissions.
		_ = os.Chmod(staff, 0o700)
		err = s.eachMember(func(folder string, member *Stored) error { return member.Render(filepath.Join(dir, folder)) })
	}
	if err != nil {
		return err
	}
	return renderClass(dir, s.class)
}

// Render writes all files that follow from the results. The results themselves stay byte for byte.
func (s *Stored) Render(dir string) (err error) {
	if s.class == nil {
		err = render(dir, s.report)
	} else {
		err = s.renderMembers(dir)
	}
	if err != nil {
		return err
	}
	source, err := os.Open(s.path)
	if err != nil {
		return err
	}
	defer func() { _ = source.Close() }()
	target := filepath.Join(dir, scenarios.ReportFile)
	ours, _ := source.Stat()
	if theirs, err := os.Stat(target); err == nil && os.SameFile(ours, theirs) || dir == filepath.Dir(s.path) {
		return nil
	}
	return textfile.Write(target, func(w io.Writer) error {
		_, err := io.Copy(w, source)
		return err
	})
}

// Kind is that of another folder into which the results are rendered.
func (s *Stored) Kind() Kind {
	if s.class != nil {
		return PagesFolder
	}
	return ReportFolder
}

// Outstanding gives the tokens of a submission's scenarios that did not pass, or got no verdict, when they were last selected.
func (s *Stored) Outstanding() []string {
	if s.report == nil {
		return nil
	}
	tokens := slices.Concat(s.report.Outstanding, s.report.Unjudged)
	for _, result := range s.report.Scenarios {
		if wentWrong(result.Verdict) && result.Steps != nil {
			tokens = append(tokens, TokenOf(result.Feature, result.Name))
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(tokens)))
}

package grading

import (
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/table"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const overridesFile = "overrides.json"

// overrides is every decision of staff on one submission, the newest last. One without a maximum takes the one before it back.
type overrides struct {
	Format    int                  `json:"format"`
	Decisions []scenarios.Override `json:"decisions"`
}

func (r record) overrides() (all overrides, err error) {
	err = readJSON(r.path(overridesFile), &all, &all.Format)
	if errors.Is(err, fs.ErrNotExist) {
		return overrides{Format: 1}, nil
	}
	return all, err
}

// override is the one in force, or nil.
func (r record) override() (*scenarios.Override, error) {
	all, err := r.overrides()
	if err != nil || len(all.Decisions) == 0 || all.Decisions[len(all.Decisions)-1].MaxScore == 0 {
		return nil, err
	}
	return &all.Decisions[len(all.Decisions)-1], nil
}

// decide adds the decisions that are not there yet.
func (r record) decide(decisions ...scenarios.Override) error {
	all, err := r.overrides()
	if err != nil || len(decisions) == 0 {
		return err
	}
	for _, decision := range decisions {
		if !slices.ContainsFunc(all.Decisions, func(known scenarios.Override) bool { return known.At.Equal(decision.At) }) {
			all.Decisions = append(all.Decisions, decision)
		}
	}
	slices.SortStableFunc(all.Decisions, func(a, b scenarios.Override) int { return a.At.Compare(b.At) })
	return writeJSON(r.path(overridesFile), all)
}

func writeJSON(path string, value any) error {
	return textfile.Write(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(value)
	})
}

// Override sets a submission's grade by hand, to a score such as 17.5 or 80%. An empty score brings the
// computed grade back. It returns the submission's new row.
func (s Store) Override(name, score, reason, by string) (scenarios.Graded, error) {
	if strings.TrimSpace(reason) == "" {
		return scenarios.Graded{}, textfile.Hintf(`add --reason "..."`, "an override needs a reason")
	}
	class, err := s.loadClass()
	if err != nil {
		return scenarios.Graded{}, err
	}
	at, err := findSubmission(class.Submissions, name)
	if err != nil {
		return scenarios.Graded{}, err
	}
	graded, err := s.overrideRow(class.Submissions[at], score, scenarios.Override{Reason: strings.TrimSpace(reason), By: by, At: time.Now().UTC()})
	if err != nil {
		return scenarios.Graded{}, err
	}
	class.Submissions[at] = graded
	var rows []row
	for _, g := range class.Submissions {
		rows = append(rows, row{Graded: g})
	}
	return graded, s.finish(class, rows)
}

func (s Store) overrideRow(g scenarios.Graded, score string, decision scenarios.Override) (scenarios.Graded, error) {
	r := record{s, g.Folder}
	_, err := s.openRow(g.Folder, []scenarios.Graded{g})
	if err != nil {
		return g, err
	}
	g.Overrule(nil)
	if score != "" {
		part, err := parseShare(score, g.MaxScore)
		if err != nil {
			return g, err
		}
		decision.Score, decision.MaxScore = scenarios.RoundPoints(part*g.MaxScore), g.MaxScore
	}
	if score != "" && g.MaxScore == 0 {
		return g, textfile.Hintf("grade it again first", "%q has no maximum", g.Submission)
	}
	_, line, err := r.republish(func(latest *scenarios.Report) error {
		decision.Digest = latest.Digest
		return r.decide(decision)
	})
	return line.Graded, err
}

// findSubmission forgives the case of a name, unless two differ only in that.
func findSubmission(all []scenarios.Graded, name string) (int, error) {
	var names []string
	var alike []int
	for i, g := range all {
		names = append(names, g.Submission)
		switch {
		case !filepath.IsLocal(g.Folder):
			return 0, damaged(scenarios.ReportFile)
		case g.Submission == name:
			return i, nil
		case table.Key(g.Submission) == table.Key(name):
			alike = append(alike, i)
		}
	}
	if len(alike) != 1 {
		return 0, textfile.Hintf("the nearest is "+textfile.Nearest(name, names), "no submission is called %q", name)
	}
	return alike[0], nil
}

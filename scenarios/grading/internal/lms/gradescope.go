package lms

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/intake"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
)

const (
	gradescopeMetadata = "submission_metadata.yml"
	// The file has every test's output, and is large. Only the lines about submitters are kept.
	maxMetadataBytes   = 1 << 30
	maxSubmittersBytes = 1 << 20
)

// submitter has the keys of an export, which is Ruby's YAML, and those of an autograder's JSON.
type submitter struct {
	Name  string `yaml:":name" json:"name"`
	ID    string `yaml:":sid" json:"sid"`
	Email string `yaml:":email" json:"email"`
}

// fromGradescope leaves a folder that the metadata does not know as a plain submission.
func fromGradescope(items []*item) (handins []Handin, others []*item) {
	at := slices.IndexFunc(items, func(it *item) bool { return it.name == gradescopeMetadata })
	if at < 0 {
		return nil, items
	}
	var export map[string]struct {
		Submitters []submitter `yaml:":submitters"`
		CreatedAt  string      `yaml:":created_at"`
	}
	_ = items[at].Read(func(metadata io.Reader) error { return yaml.Unmarshal(submitterLines(metadata), &export) })
	for i, it := range items {
		switch submitters := export[it.name].Submitters; {
		case i == at && export != nil:
		case submitters == nil:
			others = append(others, it)
		default:
			h := Handin{Name: it.name, Parts: []intake.Part{it.whole()}}
			h.credit(submitters)
			h.HandedIn = export[it.name].CreatedAt
			handins = append(handins, h)
		}
	}
	return handins, others
}

// submitterLines keeps the name and the time of each submission, and the block with its submitters. It gives nothing beyond the limit.
func submitterLines(metadata io.Reader) (kept []byte) {
	lines := bufio.NewReaderSize(io.LimitReader(metadata, maxMetadataBytes), maxSubmittersBytes)
	isWanted := false
	for startsLine := true; len(kept) < maxSubmittersBytes; {
		line, isCut, err := lines.ReadLine()
		if err != nil {
			return kept
		}
		if startsLine && submissionsKey.Match(line) {
			isWanted = !bytes.HasPrefix(line, []byte(" ")) || bytes.HasPrefix(line, []byte("  :submitters:")) || bytes.HasPrefix(line, []byte("  :created_at:"))
		}
		if isWanted {
			kept = append(append(kept, line...), '\n')
		}
		startsLine = !isCut
	}
	return nil
}

// submissionsKey matches a line that begins a submission, or one of its parts.
var submissionsKey = lazy.MustCompile(`^(\S|  :)`)

// credit knows a submission by its students, since each new upload gets a new number.
func (h *Handin) credit(submitters []submitter) {
	h.Provenance = scenarios.Provenance{Platform: scenarios.Gradescope, Aliases: []string{h.Name}}
	var names, ids []string
	for _, s := range submitters {
		h.Senders = append(h.Senders, scenarios.Student{Name: s.Name, ID: s.ID, Email: s.Email})
		names, ids = append(names, cmp.Or(s.Name, s.Email, s.ID, h.Name)), append(ids, cmp.Or(s.Email, s.ID, s.Name))
	}
	slices.Sort(names)
	slices.Sort(ids)
	h.Name, h.ID = strings.Join(names, ", "), strings.Join(ids, ", ")
}

// CreditAutograded names the students of the folder that Gradescope gives its autograder, which is
// always called "submission".
func (h *Handin) CreditAutograded() {
	if h.Name != "submission" || h.Parts[0].Member != "" {
		return
	}
	var metadata struct {
		Users     []submitter
		CreatedAt string `json:"created_at"`
	}
	data, _ := os.ReadFile(filepath.Join(h.Parts[0].Path, "..", "submission_metadata.json"))
	_ = json.Unmarshal(data, &metadata)
	if metadata.Users != nil {
		h.credit(metadata.Users)
		h.Aliases = nil
		h.HandedIn = metadata.CreatedAt
	}
}

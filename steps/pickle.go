package steps

import (
	"cmp"
	"encoding/json"
	"path/filepath"
	"slices"

	messages "github.com/cucumber/messages/go/v34"

	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

func isOurs(step *messages.PickleStep) bool {
	return slices.ContainsFunc(sentences(), func(s sentence) bool { return s.expression.MatchString(step.Text) })
}

// caseOf reads a scenario that godog has parsed. Godog tells no lines, so they are looked up in its file, if that is on disk.
func (s *session) caseOf(pickle *messages.Pickle) *Case {
	d := s.documentAt(pickle.Uri)
	place := slices.IndexFunc(d.pickles, func(other *messages.Pickle) bool { return contentOf(other) == contentOf(pickle) })
	if place < 0 {
		c := withoutLines(pickle).newCase(pickle, s.fallback, s.scripts)
		for _, tag := range c.Tags {
			c.Problems.Add(c.source, 0, assignment.CheckTag(tag, catalog.All()))
		}
		return c
	}
	return d.newCase(d.pickles[place], s.fallback, s.scripts)
}

func (s *session) documentAt(uri string) *document {
	if s.documents[uri] != nil {
		return s.documents[uri]
	}
	s.documents[uri] = &document{}
	path, _ := CutLines(uri)
	file, err := textfile.Read(path)
	if err != nil {
		return s.documents[uri]
	}
	d, _ := parse(file, (&messages.Incrementing{}).NewId, unrolling{})
	if d != nil {
		d.hasForeignSteps, s.documents[uri] = true, d
	}
	return s.documents[uri]
}

// contentOf leaves out the ids, which depend on what was parsed before.
func contentOf(pickle *messages.Pickle) string {
	parts := []any{pickle.Name}
	for _, tag := range pickle.Tags {
		parts = append(parts, tag.Name)
	}
	for _, step := range pickle.Steps {
		parts = append(parts, step.Text, step.Argument)
	}
	content, _ := json.Marshal(parts)
	return string(content)
}

// withoutLines stands for the document of a scenario that came from memory.
func withoutLines(pickle *messages.Pickle) *document {
	d := &document{
		file: &textfile.File{Name: pickle.Uri}, feature: &messages.Feature{Name: filepath.Base(pickle.Uri)},
		steps: map[string]*messages.Step{}, hasForeignSteps: true,
	}
	keywords := map[messages.PickleStepType]string{messages.PickleStepType_CONTEXT: "Given", messages.PickleStepType_ACTION: "When", messages.PickleStepType_OUTCOME: "Then"}
	nowhere := &messages.Location{}
	for _, step := range pickle.Steps {
		written := &messages.Step{Keyword: cmp.Or(keywords[step.Type], "*"), Location: nowhere, DocString: &messages.DocString{Location: nowhere}}
		if step.Argument != nil && step.Argument.DataTable != nil {
			written.DataTable = &messages.DataTable{Rows: slices.Repeat([]*messages.TableRow{{Location: nowhere}}, len(step.Argument.DataTable.Rows))}
		}
		d.steps[step.AstNodeIds[0]] = written
	}
	return d
}

package grading

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/verdict"
)

// past is what earlier attempts have shown of the very same files. Of several results the newest counts.
type past struct {
	byDigest map[string]scenarios.Result
	byKey    map[scenarioKey]scenarios.Result
	passed   map[scenarioKey]bool
	// released is the rule of the stall that staff have let stand.
	released string
}

func (r record) past(files string) past {
	p := past{byDigest: map[string]scenarios.Result{}, byKey: map[scenarioKey]scenarios.Result{}, passed: map[scenarioKey]bool{}}
	journal, _ := os.ReadFile(r.journalPath())
	for line := range bytes.Lines(journal) {
		var result scenarios.Result
		err := json.Unmarshal(line, &result)
		if err == nil {
			p.byDigest[result.Digest] = result
		}
	}
	for attempt := range r.attempts() {
		if attempt.Digest != files || files == "" {
			continue
		}
		if p.released == "" && attempt.Released != "" && attempt.Held == "" {
			p.released = verdict.FirstStall(attempt).Rule
		}
		for i, key := range keysOf(attempt.Scenarios) {
			result := attempt.Scenarios[i]
			p.passed[key] = p.passed[key] || result.Verdict == scenarios.Pass
			if _, known := p.byKey[key]; !known {
				p.byKey[key] = result
			}
			if _, known := p.byDigest[result.Digest]; !known {
				p.byDigest[result.Digest] = result
			}
		}
	}
	return p
}

// reusable leaves out a failure to get going, which a mend of the machine may cure without a trace in any digest.
func reusable(result scenarios.Result) bool {
	judged := result.Verdict == scenarios.Pass || result.Verdict == scenarios.Fail || result.Verdict == scenarios.NotApplicable
	return judged && verdict.StallOf(result).Rule == ""
}

// refresh gives a stored result the place, the tags and the points that its scenario has now.
func refresh(result, blank scenarios.Result) scenarios.Result {
	result.Feature, result.File, result.Line, result.Tags, result.MaxScore = blank.Feature, blank.File, blank.Line, blank.Tags, blank.MaxScore
	result.Purpose = blank.Purpose
	for i := range min(len(result.Steps), len(blank.Steps)) {
		result.Steps[i].Line = blank.Steps[i].Line
	}
	result.Conclude()
	return result
}

// The journal has the results of an attempt that is under way, so that a kill loses none.
func (r record) journalPath() string {
	return r.path(scenarios.AttemptsFolder, "unfinished.jsonl")
}

// note starts with a line end, in case the last line was cut short.
func (r record) note(result scenarios.Result) error {
	line, err := json.Marshal(result)
	if err == nil {
		err = os.MkdirAll(filepath.Dir(r.journalPath()), 0o777)
	}
	if err != nil {
		return err
	}
	file, err := os.OpenFile(r.journalPath(), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(append([]byte{'\n'}, line...))
	return errors.Join(err, file.Close())
}

package assignment

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/number"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Limits on a recorded history.
const (
	maxHistoryBytes      = 256 << 20
	maxHistoryOperations = 1_000_000
	maxRepeats           = 1000
)

// CheckHistory judges a history.jsonl by the rules that need no schedule. It returns the number
// of operations too.
func (a *Assignment) CheckHistory(path string) (scenarios.Result, int, error) {
	began := time.Now()
	h, err := a.readHistory(path)
	if err != nil {
		return scenarios.Result{}, 0, err
	}
	result := scenarios.Result{Name: path, MaxScore: 1, Findings: check.All(a.Histories.Rules, &scenarios.Scenario{}, h)}
	for i, finding := range result.Findings {
		result.Findings[i].Hint = a.Hints[finding.Rule]
	}
	result.Conclude()
	result.Seconds = time.Since(began).Seconds()
	return result, len(h.Operations), nil
}

func (a *Assignment) readHistory(path string) (*scenarios.History, error) {
	if a.Histories.Read == nil {
		return nil, textfile.Hintf("its rules are about what the servers report; boneyard run judges that", "a history of %s cannot be judged by itself", a.Title)
	}
	file, err := textfile.ReadUpTo(path, maxHistoryBytes)
	if err != nil {
		return nil, err
	}
	h := &scenarios.History{}
	var problems textfile.Problems
	lineNumber, raw, fields := 0, map[string]json.RawMessage{}, scenarios.Fields{}
	for line := range strings.Lines(file.Text) {
		if lineNumber++; strings.TrimSpace(line) == "" {
			continue
		}
		if len(h.Operations) == maxHistoryOperations {
			problems.Add(file, lineNumber, textfile.Hintf("split it where no operation is open", "more operations than the limit of %d", maxHistoryOperations))
			break
		}
		clear(raw)
		clear(fields)
		op, err := a.readLine(line, raw, fields)
		if problems.Add(file, lineNumber, err); err == nil {
			op.Line = lineNumber
			h.Operations = append(h.Operations, op)
		} else if problems.Full() {
			break
		}
	}
	if h.Operations == nil && problems == nil {
		problems.Add(file, 1, textfile.Hintf("boneyard run writes one", "the history has no operation"))
	}
	slices.SortStableFunc(h.Operations, func(x, y *scenarios.Operation) int { return cmp.Compare(x.Call, y.Call) })
	return h, problems.Err()
}

var (
	mayBeFloat = lazy.MustCompile(`[:,\[]\s*(-?\d+[.eE]|NaN)`)
	jsonToken  = lazy.MustCompile(`"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*|NaN`)
)

// plainNumbers undoes what a data frame does to a column with gaps: 7 becomes 7.0, and a gap NaN.
func plainNumbers(line string) string {
	if !mayBeFloat.MatchString(line) {
		return line
	}
	return jsonToken.ReplaceAllStringFunc(line, func(token string) string {
		if token == "NaN" {
			return "null"
		}
		plain, ok := number.Plain(token)
		if !ok {
			return token
		}
		return plain
	})
}

// readLine takes numbers and strings alike, and passes over fields that it does not know.
func (a *Assignment) readLine(line string, raw map[string]json.RawMessage, fields scenarios.Fields) (*scenarios.Operation, error) {
	if err := json.Unmarshal([]byte(plainNumbers(line)), &raw); err != nil {
		return nil, textfile.Hintf("a history has one JSON object on each line", "%v", err)
	}
	for name, value := range raw {
		text := string(value)
		if strings.Contains(text, `\`) {
			_ = json.Unmarshal(value, &text)
		} else if text == "null" {
			continue
		}
		fields[strings.ToLower(name)] = strings.TrimSpace(strings.Trim(text, `"`))
	}
	_, answered := fields["return"]
	call, isCall := number.Whole(fields["call"])
	returned, isReturn := number.Whole(cmp.Or(fields["return"], fields["call"]))
	switch {
	case !isCall || !isReturn || answered && fields["return"] == "":
		return nil, textfile.Hintf("they are whole nanoseconds; leave return out if no answer came", "call or return is not a time")
	case returned < call:
		return nil, textfile.Hintf("take both from one monotonic clock", "the operation returns before its call")
	}
	request, answer, err := a.Histories.Read(fields, answered)
	if !answered && slices.ContainsFunc(a.Requests.Results, func(name string) bool { return fields[name] != "" && request.Args[name] == "" }) {
		return nil, textfile.Hintf("add return, or remove the result", "the operation has a result but no return")
	}
	op := &scenarios.Operation{Origin: scenarios.FromClient, Client: fields["client"], Request: request, Call: time.Duration(call)}
	repeats, isCount := number.Whole(cmp.Or(fields["repeats"], "0"))
	if !isCount || repeats < 0 || repeats > maxRepeats {
		return nil, textfile.Hintf("it counts the further attempts that may have had an effect", "repeats is not a number from 0 to %d", maxRepeats)
	}
	op.Repeats = int(repeats)
	if answered {
		answer.At = time.Duration(returned)
		op.Answers = []scenarios.Answer{answer}
	}
	return op, err
}

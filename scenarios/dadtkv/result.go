package dadtkv

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/dadtkv/internal/serial"
	"github.com/boneyard/boneyard/scenarios/internal/number"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// The fields of a result, and the words in them.
const (
	outcomeField = "outcome"
	valuesField  = "values"

	commit = "commit"
	// abort is the reserved key too.
	abort  = "abort"
	absent = "absent"
)

// values is what a transaction has read.
type values map[string]serial.Cell

func (v values) cells() (cells []serial.Cell) {
	for _, key := range slices.Sorted(maps.Keys(v)) {
		cells = append(cells, v[key])
	}
	return cells
}

func cellText(cell serial.Cell) string {
	if !cell.Set {
		return keyText(cell.Key) + "=" + absent
	}
	return keyText(cell.Key) + "=" + strconv.FormatInt(cell.Value, 10)
}

// String gives "a=1, b=absent", in the order of the keys.
func (v values) String() string {
	var texts []string
	for _, cell := range v.cells() {
		texts = append(texts, cellText(cell))
	}
	return strings.Join(texts, ", ")
}

func committed(v values) scenarios.Fields {
	if len(v) == 0 {
		return scenarios.Fields{outcomeField: commit}
	}
	return scenarios.Fields{outcomeField: commit, valuesField: v.String()}
}

func parseValues(text string) (values, error) {
	v := values{}
	s, err := scanAnyLength(text)
	for err == nil && !s.done() {
		key, equals, value := s.key(), s.take("="), s.key()
		whole, isNumber := number.Whole(value)
		_, twice := v[key]
		if !equals || twice || checkKey(key) != nil || !isNumber && !strings.EqualFold(value, absent) || !s.take(",") && !s.done() {
			return nil, textfile.Hintf("write commit, abort, or each key once, as in x=1, y=absent", "%q is not a result", textfile.Shorten(text, 60))
		}
		v[key] = serial.Cell{Key: key, Value: whole, Set: isNumber}
	}
	return v, err
}

func parseResult(text string) (string, error) {
	switch strings.ToLower(text) {
	case commit, "committed":
		return commit, nil
	case abort, "aborted":
		return abort, nil
	}
	v, err := parseValues(text)
	return v.String(), err
}

// commits says whether an operation is a transaction that was answered as committed.
func commits(op *scenarios.Operation) bool {
	return op.First() != nil && op.First().Result[outcomeField] == commit
}

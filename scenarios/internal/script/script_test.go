package script

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

func run(text string, arguments ...any) (any, error) {
	s, err := Load(&textfile.File{Name: "s.star", Text: text}, nil)
	if err != nil {
		return nil, err
	}
	return s.Function("f").Call(arguments...)
}

func TestEveryMistakeAndLimitNamesItsLine(t *testing.T) {
	for body, want := range map[string]string{
		"return 1 +":                                 "s.star:2: got newline",
		"return nobody":                              "s.star:2: undefined: nobody",
		"return {}['x']":                             `s.star:2: key "x" not in dict`,
		"return 1 + 'a'":                             "s.star:2: unknown binary op: int + string",
		"while True: n = 1 - 1 if f else 0 * 0":      "s.star:2: the script has taken more than",
		"return 'x' * 1000000000":                    "s.star:2: the script has made more than",
		"return 1000000000 * [0]":                    "s.star:2: the script has made more than",
		"return list(range(1000000000))":             "s.star:2: the script has made more than",
		"s = 'x'\n  while True: s += s":              "s.star:3: the script has made more than",
		"s = [1]\n  while True: s += s":              "s.star:3: the script has made more than",
		"s = [1]\n  while True: s.extend(s)":         "s.star:3: the script has made more than",
		"n = 3\n  while True: n *= n":                "s.star:3: the script has made more than",
		"s = 'x'\n  while True: s = '%s%s' % (s, s)": "s.star:3: the script has made more than",
		"s = 'x' * 9999\n  return s.replace('x', s)": "s.star:3: the script has made more than",
		"s = []\n  s.append(s)\n  return s":          "s.star:1: a value is too large, or holds itself",
		"return f()":                                 "called recursively",
	} {
		_, err := run("def f():\n  " + body + "\n")
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", body, err, want)
		}
	}
}

func TestTheMetersChangeNoResult(t *testing.T) {
	got, err := run("def f(n):\n  a = [1]\n  b = a\n  b += [2]\n  n *= 2\n  n += 1\n  return [a, 'ab' * 2 + 'c', n + 0.5, (1,) + (2,), {1: -2 * 3}, '%d' % n]", 3, "unused")
	want := []any{[]any{int64(1), int64(2)}, "ababc", 7.5, []any{int64(1), int64(2)}, map[string]any{"1": int64(-6)}, "7"}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestAStateKeepsItsChangesAndABuiltinItsError(t *testing.T) {
	stop, memory := errors.New("stop"), State{"n": int64(1), "old": true}
	client := Object{"memory": memory, "stop": Builtin{Name: "stop", Run: func([]any) (any, error) { return nil, stop }}}
	_, err := run("def f(c):\n  c.memory['n'] += 1\n  c.memory.pop('old')", client)
	if err != nil || !reflect.DeepEqual(memory, State{"n": int64(2)}) {
		t.Errorf("got %v, %v", memory, err)
	}
	_, err = run("def f(c):\n  c.stop()", client)
	if !errors.Is(err, stop) {
		t.Errorf("got %v", err)
	}
}

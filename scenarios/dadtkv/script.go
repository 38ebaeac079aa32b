package dadtkv

import (
	"fmt"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	transactionSyntax = `write it as T ("a","b") (<"c",1>,<"d",2>); either group may be empty`
	defaultScript     = "T () (<\"a\",1>)\nT (\"a\") (<\"b\",2>)\nT (\"a\",\"b\") ()\nW 1000\n"
)

var dialect = func() assignment.Dialect {
	d := config.CrashDialect(parseRequest, defaultScript)
	d.ClientWord, d.ParseLine, d.FormatStep = "C", parseLine, formatStep
	return d
}()

var errMalformed = textfile.Hintf(transactionSyntax, "this is not a read set and a write set, each in parentheses")

func parseLine(line string, warn func(error)) ([]scenarios.Step, error) {
	command, rest := line, ""
	if end := strings.IndexAny(line, " \t("); end >= 0 {
		command, rest = line[:end], strings.TrimSpace(line[end:])
	}
	switch strings.ToUpper(command) {
	case "T":
		request, err := parseTransaction(rest, warn)
		return []scenarios.Step{{Request: request}}, err
	case "W":
		wait, err := assignment.ParseMilliseconds(rest)
		return []scenarios.Step{{Wait: wait}}, err
	case "S":
		if rest != "" {
			return nil, textfile.Hintf("S asks for the status; a wait is W milliseconds", "S takes no argument")
		}
		return []scenarios.Step{{Request: statusRequest}}, nil
	}
	return nil, textfile.Hintf("a line is T (reads) (writes), W milliseconds or S", "unknown command %q", textfile.Shorten(command, 40))
}

func parseTransaction(text string, warn func(error)) (scenarios.Request, error) {
	s, err := scan(text)
	if err != nil {
		return scenarios.Request{}, err
	}
	var t transaction
	// bent is the first way in which the line strays from the syntax, if it does.
	bent := ""
	key := func() string {
		if bent == "" && !s.done() && !s.tokens[0].quoted {
			bent = "a key has no quotes, and is read as written"
		}
		return s.key()
	}
	err = s.group(func() error { return t.addRead(key()) })
	if err == nil {
		err = s.group(func() error {
			bracketed := s.take("<")
			name, comma, value := key(), s.take(","), s.key()
			if !comma || bracketed && !s.take(">") {
				return errMalformed
			}
			if !bracketed {
				bent = "a write has no < >, and is read as a key and its value"
			}
			return t.addWrite(name, value)
		})
	}
	if err == nil && !s.done() {
		bent, err = "a third, empty group is ignored", s.group(func() error { return errMalformed })
	}
	if err == nil && !s.done() {
		err = errMalformed
	}
	if err != nil {
		return scenarios.Request{}, err
	}
	if bent != "" {
		warn(textfile.Hintf(transactionSyntax, "%s", bent))
	}
	return t.request()
}

// group reads items between parentheses and commas.
func (s *scanner) group(item func() error) error {
	if !s.take("(") {
		return errMalformed
	}
	for !s.take(")") {
		if s.done() {
			return errMalformed
		}
		if err := item(); err != nil {
			return err
		}
		if s.take(")") {
			break
		}
		if !s.take(",") {
			return errMalformed
		}
	}
	return nil
}

func formatStep(step scenarios.Step) (string, error) {
	switch {
	case step.IsWait():
		return fmt.Sprintf("W %d", step.Wait.Milliseconds()), nil
	case step.Request.At != "":
		return "", textfile.Hintf("leave out the manager, or keep this as a feature or YAML", "a script cannot say that %q", step.Request.Text)
	case step.Request.Op == statusOp:
		return "S", nil
	}
	t := transactionOf(step.Request)
	var reads, writes []string
	for _, key := range t.reads {
		reads = append(reads, `"`+key+`"`)
	}
	for _, w := range t.writes {
		writes = append(writes, fmt.Sprintf(`<"%s",%d>`, w.Key, w.Value))
	}
	return "T (" + strings.Join(reads, ",") + ") (" + strings.Join(writes, ",") + ")", nil
}

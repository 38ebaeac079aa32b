package assignment

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/number"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

var (
	numericID = lazy.MustCompile(`^0*([1-9]\d{0,8})(?:\.00?)?$`)
	// A name has nothing that separates the items of a list, or that a command could take for a flag.
	namedID = lazy.MustCompile(`^[\pL\pN_]([\pL\pN_.-]*[\pL\pN_-])?$`)
	// reservedWords would change the meaning of a sentence that they stood in as a name.
	reservedWords = strings.Fields("and or suspect suspects run runs loop loops from to")
	milliseconds  = lazy.MustCompile(`(?i)^\+?(\d+)(?:[.,]00?)?\s*(?:ms)?$`)
	waitStep      = lazy.MustCompile(`(?i)^waits?\s+(.*)$`)
	listBreak     = lazy.MustCompile(`(?i)\s+(?:and|or)\s+|[\s,;]+(?:(?:and|or)\s+)?`)
)

// ParseID checks a process id, and gives a number its plain form.
func (a *Assignment) ParseID(text string) (string, error) {
	text = strings.TrimSpace(text)
	if !a.NumericIDs {
		if len(text) > 64 || !namedID.MatchString(text) || slices.Contains(reservedWords, strings.ToLower(text)) {
			return "", textfile.Hintf("use up to 64 letters, digits, _ . and -, as in TM1", "%q cannot be the name of a process", text)
		}
		return text, nil
	}
	if match := numericID.FindStringSubmatch(text); match != nil {
		return match[1], nil
	}
	return "", textfile.Hintf(a.Title+" numbers its processes from 1 up", "%q is not a process id", text)
}

// ParseTimes reads how often something is repeated.
func ParseTimes(text string) (int, error) {
	times, ok := number.Whole(text)
	if !ok || times < 1 || times > scenarios.MaxSteps {
		return 0, textfile.Hintf("write digits only", "%q is not a number of times from 1 to the limit of %d", text, scenarios.MaxSteps)
	}
	return int(times), nil
}

// ParseMilliseconds reads a whole number of them.
func ParseMilliseconds(text string) (time.Duration, error) {
	match := milliseconds.FindStringSubmatch(strings.TrimSpace(text))
	if whole, ok := number.Whole(strings.TrimSuffix(strings.TrimSpace(text), "ms")); match == nil && ok && whole >= 0 {
		match = []string{text, strconv.FormatInt(whole, 10)}
	}
	if match == nil {
		return 0, textfile.Hintf("write digits only, as in 1500", "%q is not a whole number of milliseconds", text)
	}
	count, err := strconv.ParseInt(match[1], 10, 64)
	if limit := scenarios.MaxDuration.Milliseconds(); err != nil || count > limit {
		return 0, textfile.Hintf("times are in milliseconds", "%s ms is over the limit of %d, which is one day", match[1], limit)
	}
	return time.Duration(count) * time.Millisecond, nil
}

// ParseSteps reads waits and requests between semicolons, such as "deposit 5; wait 500 ms".
func (a *Assignment) ParseSteps(list string) ([]scenarios.Step, error) {
	var steps []scenarios.Step
	for _, text := range splitSteps(list) {
		step, err := a.parseStep(text)
		if err != nil {
			return nil, err
		}
		steps = append(steps, step)
	}
	return steps, nil
}

// splitSteps splits at each semicolon that is not between quotes.
func splitSteps(cell string) []string {
	var texts []string
	start, quoted := 0, false
	for i, r := range cell {
		if r == '"' {
			quoted = !quoted
		} else if r == ';' && !quoted {
			texts, start = append(texts, cell[start:i]), i+1
		}
	}
	if rest := cell[start:]; strings.TrimSpace(rest) != "" || texts == nil {
		texts = append(texts, rest)
	}
	return texts
}

func (a *Assignment) parseStep(text string) (scenarios.Step, error) {
	text = strings.TrimSpace(text)
	if match := waitStep.FindStringSubmatch(text); match != nil {
		wait, err := ParseMilliseconds(match[1])
		return scenarios.Step{Wait: wait}, err
	}
	request, err := a.Requests.Parse(text)
	return scenarios.Step{Request: request}, err
}

func stepText(step scenarios.Step) string {
	if step.IsWait() {
		return fmt.Sprintf("wait %d ms", step.Wait.Milliseconds())
	}
	return step.Request.Text
}

// SplitList reads "4, 5 and 6", "4 or 5" and "4 5".
func SplitList(text string) []string {
	var items []string
	for _, item := range listBreak.Split(text, -1) {
		if item != "" {
			items = append(items, item)
		}
	}
	return items
}

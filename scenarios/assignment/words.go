package assignment

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

var (
	numericID = regexp.MustCompile(`^0*([1-9]\d{0,8})$`)
	// A name has nothing that separates the items of a list, or that a command could take for a flag.
	namedID      = regexp.MustCompile(`^[\pL\pN_][\pL\pN_.-]*$`)
	milliseconds = regexp.MustCompile(`(?i)^\+?(\d+)(?:[.,]00?)?\s*(?:ms)?$`)
	waitStep     = regexp.MustCompile(`(?i)^waits?\s+(.*)$`)
	listBreak    = regexp.MustCompile(`(?i)\s+(?:and|or)\s+|[\s,;]+(?:(?:and|or)\s+)?`)
)

// ParseID checks a process id, and gives a number its plain form.
func (a *Assignment) ParseID(text string) (string, error) {
	text = strings.TrimSpace(text)
	if !a.NumericIDs {
		if word := strings.ToLower(text); len(text) > 64 || !namedID.MatchString(text) || word == "and" || word == "or" || word == "suspects" {
			return "", textfile.Hintf("use up to 64 letters, digits, _ . and -, as in TM1", "%q cannot be the name of a process", text)
		}
		return text, nil
	}
	if match := numericID.FindStringSubmatch(text); match != nil {
		return match[1], nil
	}
	return "", textfile.Hintf(a.Title+" numbers its processes from 1 up", "%q is not a process id", text)
}

// ParseMilliseconds reads a whole number of them.
func ParseMilliseconds(text string) (time.Duration, error) {
	match := milliseconds.FindStringSubmatch(strings.TrimSpace(text))
	if match == nil {
		return 0, textfile.Hintf("write digits only, as in 1500", "%q is not a whole number of milliseconds", text)
	}
	count, err := strconv.ParseInt(match[1], 10, 64)
	if limit := scenarios.MaxDuration.Milliseconds(); err != nil || count > limit {
		return 0, textfile.Hintf("times are in milliseconds", "%s ms is over the limit of %d, which is one day", match[1], limit)
	}
	return time.Duration(count) * time.Millisecond, nil
}

// ParseStep reads "wait 500" or a request.
func (a *Assignment) ParseStep(text string) (scenarios.Step, error) {
	text = strings.TrimSpace(text)
	if match := waitStep.FindStringSubmatch(text); match != nil {
		wait, err := ParseMilliseconds(match[1])
		return scenarios.Step{Wait: wait}, err
	}
	request, err := a.ParseRequest(text)
	return scenarios.Step{Request: request}, err
}

// StepText is the inverse of ParseStep.
func StepText(step scenarios.Step) string {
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

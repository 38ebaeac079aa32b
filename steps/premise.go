package steps

import (
	"regexp"
	"strings"
)

// premiseWords before any expectation make it a premise.
const premiseWords = "provided that "

var premiseOpening = regexp.MustCompile(`(?i)^` + strings.ReplaceAll(premiseWords, " ", `\s+`))

// saysPremise holds unless the words are the sentence's own, as they may be in a course's step.
func (s *sentence) saysPremise(text string) bool {
	rest := premiseOpening.ReplaceAllString(text, "")
	return rest != text && s.expression.MatchString(rest)
}

// demands says whether a step can fail its scenario.
func (s step) demands() bool {
	return s.isForeign || s.sentence.judges && !s.sentence.saysPremise(s.Text)
}

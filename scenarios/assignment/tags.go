package assignment

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

var (
	pointsTag = regexp.MustCompile(`(?i)^@points:(\d{1,6}(?:[.,]\d{1,2}|\.\d{3,4})?)$`)
	// meantAsPoints catches the slips that would otherwise leave a scenario at one point.
	meantAsPoints = regexp.MustCompile(`(?i)^@(points?|pts)($|[^a-z])`)
)

// ParsePoints reads a tag such as @points:3. It reports false for a tag that is about something else.
func ParsePoints(tag string) (points float64, isPoints bool, err error) {
	if !meantAsPoints.MatchString(tag) {
		return 0, false, nil
	}
	match := pointsTag.FindStringSubmatch(tag)
	if match == nil {
		return 0, true, textfile.Hintf("write it as @points:3 or @points:0.5", "cannot read the points in %s", tag)
	}
	points, err = strconv.ParseFloat(strings.Replace(match[1], ",", ".", 1), 64)
	return points, true, err
}

// AddTag keeps the nearest tag last, since of several @points the last one counts.
func (b *Builder) AddTag(tag string) {
	b.Scenario.Tags = append(slices.DeleteFunc(b.Scenario.Tags, func(other string) bool { return other == tag }), tag)
}

// ParseTagExpression reads godog's syntax: "," is or, "&&" is and, "~" is not. The words do too.
func ParseTagExpression(expression string) (func(tags []string) bool, error) {
	spelled := strings.NewReplacer(" or ", ",", " and ", "&&", " not ", "~")
	var alternatives [][]string
	for alternative := range strings.SplitSeq(spelled.Replace(strings.ReplaceAll(" "+expression, " ", "  ")), ",") {
		var terms []string
		for term := range strings.SplitSeq(alternative, "&&") {
			term = strings.TrimSpace(term)
			tag := strings.TrimPrefix(strings.TrimSpace(strings.TrimPrefix(term, "~")), "@")
			if expression != "" && (tag == "" || strings.ContainsAny(tag, " ()~@&|!")) {
				return nil, textfile.Hintf(`write tags with "," for or, "&&" for and, "~" for not, as in "@final && ~@cleanup"`,
					"cannot read the tag expression %q", expression)
			}
			terms = append(terms, term[:len(term)-len(strings.TrimPrefix(term, "~"))]+"@"+tag)
		}
		alternatives = append(alternatives, terms)
	}
	return func(tags []string) bool {
		fails := func(term string) bool {
			tag, negated := strings.CutPrefix(term, "~")
			return negated == slices.ContainsFunc(tags, func(other string) bool { return strings.EqualFold(tag, other) })
		}
		return expression == "" || slices.ContainsFunc(alternatives, func(terms []string) bool { return !slices.ContainsFunc(terms, fails) })
	}, nil
}

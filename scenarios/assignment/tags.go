package assignment

import (
	"slices"
	"strconv"
	"strings"

	tagexpressions "github.com/cucumber/tag-expressions/go/v7"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

var (
	pointsTag = lazy.MustCompile(`(?i)^@points:(\d{1,6}(?:[.,]\d{1,2}|\.\d{3,4})?)$`)
	// meantAsPoints catches the slips that would otherwise leave a scenario at one point.
	meantAsPoints = lazy.MustCompile(`(?i)^@(points?|pts)($|[^a-z])`)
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

var (
	tagWord        = lazy.MustCompile(`(?:\\.|[^\s()])+`)
	godogOperators = strings.NewReplacer(",", " or ", "&&", " and ", "~", " not ")
)

// ParseTagExpression reads Cucumber's syntax, with parentheses, and godog's: "," is or, "&&" is and, "~" is not.
// Case does not count, and a tag's @ may be left out.
func ParseTagExpression(expression string) (func(tags []string) bool, error) {
	wrong := textfile.Hintf(`write tags with and, or, not and parentheses, as in "@final and not (@cleanup or @rounds)"`, "cannot read the tag expression %q", expression)
	if expression == "" {
		return func([]string) bool { return true }, nil
	}
	isWrong := false
	spelled := godogOperators.Replace(strings.ToLower(expression))
	spelled = tagWord.ReplaceAllStringFunc(spelled, func(word string) string {
		if word == "and" || word == "or" || word == "not" {
			return word
		}
		tag := strings.TrimPrefix(word, "@")
		isWrong = isWrong || tag == "" || strings.ContainsAny(tag, "@&|!")
		return "@" + tag
	})
	// The library panics on an operator at the end, unless a parenthesis follows.
	_, err := tagexpressions.Parse("(" + spelled + " )")
	if err != nil || isWrong {
		return nil, wrong
	}
	parsed, err := tagexpressions.Parse(spelled)
	if err != nil {
		return nil, wrong
	}
	return func(tags []string) bool {
		return parsed.Evaluate(strings.Split(strings.ToLower(strings.Join(tags, "\n")), "\n"))
	}, nil
}

// TagsIn lists the tags of an expression.
func TagsIn(expression string) (tags []string) {
	for _, word := range tagWord.FindAllString(godogOperators.Replace(strings.ToLower(expression)), -1) {
		if word != "and" && word != "or" && word != "not" {
			tags = append(tags, "@"+strings.TrimPrefix(word, "@"))
		}
	}
	return tags
}

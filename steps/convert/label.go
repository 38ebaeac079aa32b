package convert

import (
	"fmt"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// ParseTags reads those of the command line. The points may be "".
func ParseTags(words []string, points string) (tags []string, err error) {
	words = strings.FieldsFunc(strings.Join(words, " "), func(r rune) bool { return r == ' ' || r == ',' })
	if points != "" {
		words = append(words, "points:"+points)
	}
	for _, word := range words {
		tag := "@" + strings.TrimPrefix(word, "@")
		_, _, err = assignment.ParsePoints(tag)
		if err == nil {
			err = assignment.CheckTag(tag, catalog.All())
		}
		if err == nil && (tag == "@" || strings.ContainsAny(tag[1:], "@#\t\r\n")) {
			err = textfile.Hintf("write one word, such as exam", "%q cannot be a tag", word)
		}
		if err != nil {
			return nil, err
		}
		tags = append(tags, tag)
	}
	return tags, nil
}

func (s *Source) labelled(plain *scenarios.Scenario, to Form, labels Labels) *scenarios.Scenario {
	a, _ := catalog.Find(plain.Assignment)
	scenario := new(*plain)
	if s.Form == Config && to != Config {
		scenario = enriched(plain, a)
	}
	if s.Form == Config && labels.Title != "" {
		scenario.Name = labels.Title + ": " + summarize(scenario)
	}
	for _, tag := range labels.Tags {
		_, isPoints, _ := assignment.ParsePoints(tag)
		scenario.Tags = slices.DeleteFunc(slices.Clone(scenario.Tags), func(old string) bool {
			_, hadPoints, _ := assignment.ParsePoints(old)
			return old == tag || isPoints && hadPoints
		})
		scenario.Tags = append(scenario.Tags, tag)
	}
	return scenario
}

// summarize says what a config tests.
func summarize(s *scenarios.Scenario) string {
	scope := "the whole system"
	if slices.Contains(s.Tags, checkpointTag) {
		scope = "the checkpoint"
	}
	var frozen, crashed, slandered []string
	for _, server := range s.Servers {
		var isFrozen, isCrashed, isSlandered bool
		for _, span := range s.Schedule.Runs() {
			state := s.Schedule.At(span.First)
			isFrozen = isFrozen || slices.Contains(state.Frozen, server.ID)
			isCrashed = isCrashed || slices.Contains(state.Crashed, server.ID)
			isSlandered = isSlandered || s.Active(span.First, server.ID) && s.Slandered(span.First, server.ID)
		}
		frozen, crashed, slandered = appendIf(frozen, isFrozen, server.ID), appendIf(crashed, isCrashed, server.ID), appendIf(slandered, isSlandered, server.ID)
	}
	var faults []string
	faults = appendIf(faults, frozen != nil, textfile.List(frozen, "and")+" frozen")
	faults = appendIf(faults, crashed != nil, textfile.List(crashed, "and")+" crashed")
	faults = appendIf(faults, slandered != nil, textfile.List(slandered, "and")+" wrongly suspected")
	if faults == nil {
		return fmt.Sprintf("%s, without faults", scope)
	}
	return fmt.Sprintf("%s, with %s", scope, strings.Join(faults, "; "))
}

func appendIf(list []string, holds bool, item string) []string {
	if !holds {
		return list
	}
	return append(list, item)
}

package grading

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// maxSearchRuns take a few hours.
const maxSearchRuns = 10_000

const searchCategory = "Search"

type searchFile struct {
	Weight string `yaml:"weight"`
	Runs   *int   `yaml:"runs"`
	Seed   uint64 `yaml:"seed"`
}

// Search is a rubric's line for the search.
type Search struct {
	// Runs is 0 for the assignment's own budget.
	Runs   int
	Seed   uint64
	Points float64
}

// setSearch follows the categories. The search is one of its own, and has its weight as points where they have none.
func (r *Rubric) setSearch(f searchFile, line int) error {
	if f.Weight == "" {
		return textfile.Hintf("write search: {weight: 10}", "the search has no weight")
	}
	weight, err := positive(unitless(f.Weight))
	if err != nil {
		return err
	}
	r.search = &Search{Seed: f.Seed, Points: weight}
	if f.Runs != nil {
		r.search.Runs = *f.Runs
	}
	if f.Runs != nil && (*f.Runs < 1 || *f.Runs > maxSearchRuns) {
		return textfile.Hintf("use 1 to 10000, or leave it out", "a search cannot have %d runs", *f.Runs)
	}
	if r.categories == nil {
		return nil
	}
	c := category{name: searchCategory, selector: selector{matches: isOfSearch, text: scenarios.SearchTag, line: line}}
	if slices.ContainsFunc(r.categories, func(other category) bool { return other.name == c.name }) {
		return textfile.Hintf("rename that category", "the search has the category %q to itself", c.name)
	}
	if r.categories[0].weight > 0 {
		c.weight = weight
	}
	r.categories = append(r.categories, c)
	return nil
}

// Search is nil if the grade has none.
func (r *Rubric) Search() *Search {
	if r == nil {
		return nil
	}
	return r.search
}

func isOfSearch(tags []string) bool {
	return slices.Contains(tags, scenarios.SearchTag)
}

const lostToTheClass = "This earns no points, since the submission fails a scenario that the search has found in another."

// scoreSearch makes one bug cost the same, whichever submission's search has come upon it.
func (r *Rubric) scoreSearch(results []scenarios.Result) {
	failsFind := r.Search() != nil && slices.ContainsFunc(results, func(result scenarios.Result) bool {
		return isOfSearch(result.Tags) && result.MaxScore == 0 && result.Verdict == scenarios.Fail
	})
	for i, result := range results {
		if result.Coverage == nil || result.Verdict != scenarios.Pass {
			continue
		}
		results[i].Score = result.MaxScore
		results[i].Notes = slices.DeleteFunc(slices.Clone(result.Notes), func(note string) bool { return note == lostToTheClass })
		if failsFind {
			results[i].Score = 0
			results[i].Notes = append(results[i].Notes, lostToTheClass)
		}
	}
}

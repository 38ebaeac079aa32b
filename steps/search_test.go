package steps

import (
	"testing"

	"github.com/boneyard/boneyard/features"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/catalog"
)

func TestASearchIsAboutTheRolesThatTheSuiteGrades(t *testing.T) {
	for _, c := range []struct {
		assignment, tags string
		want             scenarios.Tiers
		isRefused        bool
	}{
		{"boneybank", "", scenarios.AllTiers, false}, {"boneybank", "@checkpoint", scenarios.FirstTier, false},
		{"boneybank", "@accounts", scenarios.LaterTiers, false}, {"dadtkv", "", scenarios.AllTiers, false},
		{"dadtkv", "@final", scenarios.AllTiers, false}, {"dadtkv", "@checkpoint", scenarios.AllTiers, true},
	} {
		a, _ := catalog.Find(c.assignment)
		files, _ := features.Suite(a.Name)
		search, _ := SearchFeature(a, 0, 1)
		suite, err := Load(append(files, search), a, "")
		if c.tags != "" && err == nil {
			err = suite.Select(c.tags+" or @search", "")
		}
		if err != nil {
			t.Fatal(err)
		}
		err = suite.SetSearch(7, nil)
		got := suite.Cases[len(suite.Cases)-1].Scenario.Search
		if (err != nil) != c.isRefused || got.Tiers != c.want || got.Seed != 7 || got.Runs != a.Runs {
			t.Errorf("%+v gave %+v and %v", c, got, err)
		}
	}
}

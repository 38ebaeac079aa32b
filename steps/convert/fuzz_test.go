package convert

import (
	"strings"
	"testing"

	"github.com/boneyard/boneyard/features"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// fuzzScenarios checks that a refusal names its place, and that whatever is accepted can be written
// in every form and means the same when it is read again.
func fuzzScenarios(f *testing.F, name string, seeds ...string) {
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := textfile.Decode(name, data)
		if err != nil {
			return
		}
		source, problems := Parse(file, Reading{})
		wantPlaces(t, problems)
		if source == nil || source.Scenarios == nil {
			return
		}
		source.Describe()
		source.Scenarios = source.Scenarios[:1]
		if s := source.Scenarios[0]; len(s.Schedule) > 50 || len(s.Clients) > 0 && len(s.Clients[0].Steps) > 1000 {
			return
		}
		yaml := rewrite(t, source, YAML)
		if source.Form == Config {
			wantSame(t, source, rewrite(t, yaml, Config), "Name")
		} else {
			wantSame(t, source, yaml)
		}
		wantSame(t, yaml, rewrite(t, yaml, Feature), "Start", "Name")
	})
}

func wantPlaces(t *testing.T, problems textfile.Problems) {
	for _, p := range problems {
		if p.File == "" || p.Line < 1 || p.Cause == "" || strings.ContainsAny(p.Error(), "\x1b\r") {
			t.Fatalf("a problem without its place, or with control characters: %#v", p)
		}
	}
}

func FuzzBoneyBankConfig(f *testing.F) { fuzzScenarios(f, "config", bankConfig) }
func FuzzDADTKVConfig(f *testing.F)    { fuzzScenarios(f, "config", storeConfig) }

func FuzzYAML(f *testing.F) {
	fuzzScenarios(f, "x.yaml", bankYAML, rewrite(f, mustParse(f, "c", bankConfig), YAML).File.Text, rewrite(f, mustParse(f, "c", storeConfig), YAML).File.Text)
}

func FuzzFeature(f *testing.F) {
	files, err := features.Suite("boneybank")
	must(f, err)
	fuzzScenarios(f, "x.feature", files[0].Text, rewrite(f, mustParse(f, "x.yaml", bankYAML), Feature).File.Text,
		rewrite(f, mustParse(f, "c", bankConfig), Feature).File.Text, rewrite(f, mustParse(f, "c", storeConfig), Feature).File.Text)
}

func fuzzScript(f *testing.F, name, seed string) {
	a, err := catalog.Find(name)
	must(f, err)
	f.Add([]byte(seed))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := textfile.Decode("script", data)
		if err != nil {
			return
		}
		steps, problems := config.ParseScript(file, a)
		wantPlaces(t, problems)
		for _, step := range steps {
			line, err := a.Dialect.FormatStep(step)
			must(t, err)
			fromLine, problems := config.ParseScript(&textfile.File{Text: line}, a)
			must(t, problems.Err())
			fromWords, err := a.ParseSteps(assignment.Block{Steps: fromLine}.Text())
			if err != nil || len(fromWords) != 1 || !assignment.SameStep(step, fromWords[0]) {
				t.Fatalf("%+v became %q and then %+v, %v", step, line, fromWords, err)
			}
		}
	})
}

func FuzzBoneyBankScript(f *testing.F) {
	fuzzScript(f, "boneybank", "D 10,5 # pay\nw ana 3\nR ana\nS 20\nDO 1")
}

func FuzzDADTKVScript(f *testing.F) {
	fuzzScript(f, "dadtkv", "T (\"a\",b) (<\"c\", -1>,<\"d\",2>)\nT()(\"e\",1) ()\nW 5\nS")
}

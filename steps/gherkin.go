package steps

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	gherkin "github.com/cucumber/gherkin/go/v42"
	messages "github.com/cucumber/messages/go/v34"

	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// document is a parsed feature file.
type document struct {
	file *textfile.File
	// text is what the parser was given.
	text     string
	feature  *messages.Feature
	pickles  []*messages.Pickle
	comments []*messages.Comment
	// steps and lines find the written steps, scenarios and example rows by id.
	steps map[string]*messages.Step
	lines map[string]int
	// purposes holds the scenarios' descriptions by id.
	purposes map[string]string
	// hasForeignSteps leaves the steps that are no sentence to a course's own definitions.
	hasForeignSteps bool
	// unrolled counts what backgrounds and examples multiply into, before that is done.
	unrolled unrolling
	warnings textfile.Problems
}

var (
	heading       = regexp.MustCompile(`(?i)^(\s*)(feature|rule|background|scenario\s+outline|scenario|examples)\s*:`)
	stepKeyword   = regexp.MustCompile(`(?i)^(\s*)(given|when|then|and|but)\s+`)
	parserMessage = regexp.MustCompile(`(?m)^\((\d+):\d+\): (.*)$`)
	otherLanguage = regexp.MustCompile(`(?m)^\s*#\s*language\s*:\s*(\S+)`)
	firstHeading  = regexp.MustCompile(`(?m)^[ \t]*([^#@\s][^:\n]*):`)
)

// commonLanguages are tried in this order. Gherkin does not list its own.
const commonLanguages = "en pt es fr de it nl ca gl pl cs sk hu ro sv da no fi tr el ru uk bg hr sl ar he fa hi id vi th ja ko zh-CN zh-TW"

// mendKeywords gives English keywords the case and spacing that Gherkin insists on. Left alone,
// "given" or "scenario:" could pass for a description and be skipped in silence.
func mendKeywords(text string) string {
	if match := otherLanguage.FindStringSubmatch(text); match != nil && match[1] != "en" {
		return text
	}
	var b strings.Builder
	inDocString, inScenario, inSteps := false, false, false
	for line := range strings.Lines(text) {
		trimmed := strings.TrimSpace(line)
		if strings.HasPrefix(trimmed, `"""`) || strings.HasPrefix(trimmed, "```") {
			inDocString = !inDocString
		}
		if match := heading.FindStringSubmatch(line); match != nil && !inDocString {
			word := titled(match[2])
			line = match[1] + word + ":" + line[len(match[0]):]
			inScenario, inSteps = word == "Background" || strings.HasPrefix(word, "Scenario"), false
		} else if match := stepKeyword.FindStringSubmatch(line); match != nil && !inDocString && inScenario {
			// Before the first step, a line that starts with "and" may well be prose.
			rest := line[len(match[0]):]
			if inSteps = inSteps || match[2] == titled(match[2]) || isSentence(rest); inSteps && rest != "" {
				line = match[1] + titled(match[2]) + " " + rest
			}
		}
		b.WriteString(line)
	}
	return b.String()
}

func titled(text string) string {
	words := strings.Fields(strings.ToLower(text))
	for i, word := range words {
		words[i] = strings.ToUpper(word[:1]) + word[1:]
	}
	return strings.Join(words, " ")
}

func isSentence(text string) bool {
	_, _, err := match(sentences(), strings.TrimSpace(text))
	return err == nil
}

// parse must draw ids in the same order as godog's parser, so that both know a scenario by one id.
// The files that were parsed before count towards the limits.
func parse(file *textfile.File, newID func() string, before unrolling) (*document, textfile.Problems) {
	problems := checkSize(file)
	if problems != nil {
		return nil, problems
	}
	d := &document{file: file, text: mendKeywords(file.Text), steps: map[string]*messages.Step{}, lines: map[string]int{}, purposes: map[string]string{}}
	d.unrolled = unrolling{scenarios: before.scenarios, bytes: before.bytes}
	parsed, err := gherkin.ParseGherkinDocumentForLanguage(strings.NewReader(d.text), gherkin.DefaultDialect, newID)
	if err != nil {
		return nil, syntaxProblems(file, err)
	}
	if d.feature = parsed.Feature; d.feature == nil {
		problems.Add(file, 1, textfile.Hintf(`start with "Feature:"`, "the file has no feature"))
		return nil, problems
	}
	d.comments = parsed.Comments
	d.checkDescription(d.feature.Location, d.feature.Description, &problems)
	d.checkTags(d.feature.Tags, &problems)
	d.unrolled.inherit(nil, d.feature.Tags)
	for _, child := range d.feature.Children {
		d.index(child.Background, child.Scenario, &problems)
		if child.Rule != nil {
			d.checkDescription(child.Rule.Location, child.Rule.Description, &problems)
			d.checkTags(child.Rule.Tags, &problems)
			d.unrolled.inherit(nil, child.Rule.Tags)
			for _, child := range child.Rule.Children {
				d.index(child.Background, child.Scenario, &problems)
			}
		}
	}
	if problems == nil {
		d.pickles = gherkin.Pickles(*parsed, file.Name, newID)
	}
	if problems == nil && len(d.pickles) == 0 {
		problems.Add(file, int(d.feature.Location.Line), textfile.Hintf(`add "Scenario:" and its steps`, "the feature has no scenario"))
	}
	return d, problems
}

// unnamedLanguage finds a feature whose keywords are in another language than it says.
func unnamedLanguage(file *textfile.File) (problems textfile.Problems) {
	match := firstHeading.FindStringSubmatchIndex(file.Text)
	if match == nil || otherLanguage.MatchString(file.Text) {
		return nil
	}
	keyword := strings.TrimSpace(file.Text[match[2]:match[3]])
	for code := range strings.FieldsSeq(commonLanguages) {
		dialect := gherkin.DialectsBuiltin().GetDialect(code)
		if dialect == nil || !slices.ContainsFunc(dialect.FeatureKeywords(), func(word string) bool { return strings.EqualFold(word, keyword) }) {
			continue
		}
		if code != gherkin.DefaultDialect {
			problems.Add(file, 1+strings.Count(file.Text[:match[2]], "\n"),
				textfile.Hintf(`make "# language: `+code+`" the first line of the file`, "this keyword is %s, and the file does not name its language", dialect.Name))
		}
		break
	}
	return problems
}

func syntaxProblems(file *textfile.File, err error) (problems textfile.Problems) {
	problems = unnamedLanguage(file)
	if problems != nil {
		return problems
	}
	const hint = `a line here starts with Feature:, Background:, Scenario:, Given, When, Then, And, |, @ or #`
	for _, match := range parserMessage.FindAllStringSubmatch(err.Error(), -1) {
		line, _ := strconv.Atoi(match[1])
		switch cause := match[2]; {
		case problems == nil && strings.HasPrefix(cause, "expected:") && strings.Contains(cause, "#FeatureLine"):
			// All further lines would be refused too.
			problems.Add(file, line, textfile.Hintf(`put a line such as "Feature: My tests" at the top, and start comments with #`, "a feature must begin before this line"))
			return problems
		case strings.HasPrefix(cause, "expected:"):
			problems.Add(file, line, textfile.Hintf(hint, "Gherkin does not allow this line here"))
		case strings.HasPrefix(cause, "unexpected end of file"):
			problems.Add(file, line, textfile.Hintf(`close each """, and follow each tag with a scenario`, "the file ends too early"))
		case strings.HasPrefix(cause, "inconsistent cell count"):
			problems.Add(file, line, textfile.Hintf("start and end every row with |", "this row has more or fewer cells than the first"))
		default:
			problems.Add(file, line, textfile.Hintf(hint, "%s", cause))
		}
	}
	if problems == nil {
		problems.Add(file, 1, textfile.Hintf(hint, "%v", err))
	}
	return problems
}

func (d *document) index(background *messages.Background, scenario *messages.Scenario, problems *textfile.Problems) {
	var steps []*messages.Step
	if background != nil {
		steps = background.Steps
		d.unrolled.inherit(steps, nil)
		d.checkDescription(background.Location, background.Description, problems)
	}
	if scenario != nil {
		steps, d.lines[scenario.Id] = scenario.Steps, int(scenario.Location.Line)
		d.purposes[scenario.Id] = strings.Join(strings.Fields(scenario.Description), " ")
		d.checkDescription(scenario.Location, scenario.Description, problems)
		for _, examples := range scenario.Examples {
			d.checkTags(examples.Tags, problems)
			for _, row := range examples.TableBody {
				d.lines[row.Id] = int(row.Location.Line)
			}
			if len(examples.TableBody) == 0 {
				problems.Add(d.file, int(examples.Location.Line), textfile.Hintf("add a row below the header", "these examples would run nothing"))
			}
		}
		d.checkTags(scenario.Tags, problems)
		if !d.unrolled.isTooLarge() {
			problems.Add(d.file, int(scenario.Location.Line), d.unrolled.add(scenario))
		}
	}
	for _, step := range steps {
		d.steps[step.Id] = step
		if step.DataTable != nil {
			d.checkRowEnds(step.DataTable, problems)
		}
	}
}

// checkTags refuses the whole file, since a report would name even a scenario that could not be run.
func (d *document) checkTags(tags []*messages.Tag, problems *textfile.Problems) {
	if len(tags) > maxTags {
		problems.Add(d.file, int(tags[0].Location.Line), textfile.Hintf("use fewer", "more tags than the limit of %d", maxTags))
		return
	}
	for _, tag := range tags {
		problems.Add(d.file, int(tag.Location.Line), assignment.CheckTag(tag.Name, catalog.All()))
	}
}

// checkDescription finds steps that Gherkin took for prose, after a keyword that is mistyped or lost. Without a
// keyword a line may well be prose, so that is only worth a warning.
func (d *document) checkDescription(start *messages.Location, description string, problems *textfile.Problems) {
	number := int(start.Line)
	for line := range strings.Lines(description) {
		line = strings.TrimSpace(line)
		for limit := number + 1000; number < limit && d.file.Line(number) != line; {
			number++
		}
		_, rest, _ := strings.Cut(line, " ")
		switch {
		case isSentence(rest):
			problems.Add(d.file, number, textfile.Hintf(`check its keyword, and the "Scenario:" above it`, "this step would be skipped as a description"))
			return
		case !d.file.BuiltIn && isSentence(line):
			d.warnings.Warn(d.file, number, textfile.Hintf("put Given, When or Then before it, or reword it", "this reads like a step, and is skipped as a description"))
		}
	}
}

// checkRowEnds finds text after a row's last bar, which Gherkin drops.
func (d *document) checkRowEnds(table *messages.DataTable, problems *textfile.Problems) {
	for _, row := range table.Rows {
		line := d.file.Line(int(row.Location.Line))
		if rest := strings.TrimSpace(line[strings.LastIndex(line, "|")+1:]); rest != "" && !strings.HasPrefix(rest, "#") {
			problems.Add(d.file, int(row.Location.Line), textfile.Hintf("end the row with |", "%q is outside the table", rest))
		}
	}
}

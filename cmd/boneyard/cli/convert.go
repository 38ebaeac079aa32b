package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/grading"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/steps"
	"github.com/boneyard/boneyard/steps/convert"
)

func convertCommand() *cobra.Command {
	batch := convert.Batch{Stdout: os.Stdout, Report: printProblems}
	var to, points string
	var tags []string
	cmd := &cobra.Command{
		Use:   "convert FILE or DIR...",
		Short: "Convert between original configs, YAML and features",
		Example: "  boneyard convert config.txt > exam.feature\n" +
			"  boneyard convert old-configs --out features --script deposits.txt\n" +
			"  boneyard convert exam.feature --to config --out configs",
		Args: takes(cobra.MinimumNArgs(1)),
		RunE: func(_ *cobra.Command, paths []string) (err error) {
			batch.Tags, err = convert.ParseTags(tags, points)
			if err == nil {
				batch.To, err = convert.ParseForm(to)
			}
			if err == nil && !batch.Run(paths) {
				return exitError{status: exitBadInput}
			}
			return err
		},
	}
	addReadingFlags(cmd, &batch.Reading)
	cmd.Flags().StringVar(&to, "to", string(convert.Feature), "the `form` to write: feature, yaml or config")
	cmd.Flags().StringVar(&batch.Out, "out", "", "the `folder` to write to (default: standard output)")
	cmd.Flags().StringVar(&points, "points", "", "the `number` of points that each scenario earns")
	cmd.Flags().StringArrayVar(&tags, "tags", nil, "further `tags` for each scenario, such as \"@exam @hidden\"")
	cmd.Flags().BoolVar(&batch.Force, "force", false, "replace files that exist")
	return cmd
}

func lintCommand() *cobra.Command {
	var reading convert.Reading
	cmd := &cobra.Command{
		Use:     "lint FILE or DIR...",
		Short:   "Check configs, client scripts, YAML, features, rubrics and assignments without running them",
		Example: "  boneyard lint config.txt\n  boneyard lint exam/",
		Args:    takes(cobra.MinimumNArgs(1)),
		RunE: func(_ *cobra.Command, roots []string) (verdict error) {
			for _, root := range roots {
				paths, err := convert.Find(root)
				if err == nil && paths == nil {
					err = textfile.Hintf("check the path", "%s has no config, script, YAML scenario or feature", root)
				}
				if printError(err); err != nil {
					verdict = exitError{status: exitBadInput}
				}
				// An assignment comes first, since the files beside it may need it.
				slices.SortStableFunc(paths, func(a, b string) int { return declarations(b) - declarations(a) })
				for _, path := range paths {
					if lint(path, &reading) {
						continue
					}
					verdict = exitError{status: exitBadInput}
					if declarations(path) > 0 {
						break
					}
				}
			}
			return verdict
		},
	}
	addReadingFlags(cmd, &reading)
	return cmd
}

// declarations is 1 for an assignment's YAML, and else 0.
func declarations(path string) int {
	file, err := textfile.Read(path)
	if err == nil && catalog.IsFile(filepath.Base(path)) && catalog.Declares(file) {
		return 1
	}
	return 0
}

// lint makes an assignment that it reads the one of the later files.
func lint(path string, reading *convert.Reading) bool {
	source, problems := convert.Read(path, *reading)
	if printProblems(problems); source == nil {
		return false
	}
	if source.Form == convert.Declaration {
		reading.Assignment = source.Assignment
	}
	if source.Form == convert.Rubric {
		return lintRubric(path, *reading)
	}
	printProblems(append(source.Undue(), source.Toothless()...))
	fmt.Print(textfile.Printable(path), ": ")
	for _, line := range source.Describe() {
		fmt.Println(textfile.Printable(line))
	}
	return true
}

// lintRubric checks it against its features, and lists what each scenario is worth.
func lintRubric(path string, reading convert.Reading) bool {
	f := suiteFlags{scriptsDir: reading.Scripts.Dir}
	rubric, err := grading.LoadRubric(path)
	a := reading.Assignment
	if err == nil && rubric.Assignment != "" {
		a, err = catalog.Open(rubric.Assignment)
	}
	var suite *steps.Suite
	if err == nil {
		f.rubric, f.console = rubric, rubric.Console
		suite, err = f.loadWhole(nil, a)
	}
	if err == nil {
		err = suite.Problems().Err()
	}
	if err != nil {
		printError(err)
		return false
	}
	fmt.Println(textfile.Printable(path) + ": rubric")
	listWorth(suite, rubric)
	return true
}

func listWorth(suite *steps.Suite, rubric *grading.Rubric) {
	results := suite.Blanks()
	worth, others := rubric.Worth(results)
	rows := [][]string{{"worth", "points", "category", "scenario", "where"}}
	sum := 0.0
	for i, result := range results {
		rubric.Label(&result)
		if result.Hidden {
			result.Name += " (hidden)"
		}
		sum += worth[i]
		rows = append(rows, []string{fmt.Sprintf("%.2f", worth[i]), fmt.Sprint(result.MaxScore), result.Category, result.Name, fmt.Sprintf("%s:%d", result.File, result.Line)})
	}
	for _, line := range textfile.Table(rows) {
		fmt.Println(textfile.Printable(line))
	}
	fmt.Printf("The %s make %v of a grade of %v.\n", textfile.Count(len(results), "scenario"), scenarios.RoundPoints(sum), scenarios.RoundPoints(sum+others))
}

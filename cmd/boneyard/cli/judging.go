package cli

import (
	"context"
	"errors"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/grading"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/steps/convert"
)

const defaultOut = "boneyard-report"

// judging holds the flags of the commands that judge a submission.
type judging struct {
	submissionDir, manifest string
	out                     string
	options                 runner.Options
	showHidden              bool
	// reference runs the reference even in a folder that has a manifest.
	reference bool
	// isConfined says that the submission will run in the sandbox.
	isConfined bool
}

func (j *judging) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&j.submissionDir, "submission", "", "the `folder` with submission.yaml (default: this folder if it has one, else the reference)")
	flags.StringVar(&j.manifest, "manifest", "", "a `file` to use in place of the submission's own submission.yaml")
	flags.BoolVar(&j.reference, "reference", false, "run the reference, even in a folder with a submission.yaml")
	flags.StringVar(&j.out, "out", defaultOut, "the `folder` for the report")
	flags.DurationVar(&j.options.Patience, "patience", runner.DefaultPatience, "how long an answer that is due may take")
	flags.BoolVar(&j.options.Realtime, "realtime", false, "keep to the scenario's own pace instead of skipping idle time")
	flags.DurationVar(&j.options.Jitter, "jitter", 0, "delay each message, reply and event by up to this long, such as 200ms, to test fairness")
	flags.Uint64Var(&j.options.JitterSeed, "jitter-seed", 0, "the seed of those delays")
}

// givenFlags spells out those of some flags that the user has set.
func givenFlags(cmd *cobra.Command, names ...string) (words []string) {
	for _, name := range names {
		switch flag := cmd.Flags().Lookup(name); {
		case !flag.Changed || flag.Value.String() == flag.DefValue:
		case flag.NoOptDefVal != "":
			words = append(words, "--"+name)
		default:
			words = append(words, "--"+name, flag.Value.String())
		}
	}
	return words
}

func addScriptFlags(cmd *cobra.Command, scripts *config.Scripts) {
	cmd.Flags().StringVar(&scripts.Dir, "scripts", "", "a further `folder` to search for client scripts")
	cmd.Flags().StringVar(&scripts.StandIn, "script", "", "the script `file` for clients whose own is unnamed or missing")
}

func addReadingFlags(cmd *cobra.Command, reading *convert.Reading) {
	addScriptFlags(cmd, &reading.Scripts)
	name := cmd.Flags().String("assignment", "", "the assignment's `name` or YAML file, for features without its tag (default: boneybank)")
	cmd.PreRunE = func(*cobra.Command, []string) (err error) {
		reading.Assignment, err = catalog.Open(*name)
		return err
	}
	cmd.Flags().BoolVar(&reading.Once, "once", false, "a config's clients run their scripts once instead of in a loop")
	cmd.Flags().BoolVar(&reading.Checkpoint, "checkpoint", false, "leave out a config's clients, and judge only Boney or the lease managers")
}

// submission loads the submission and finds its assignment. The name or path, if given, must agree with it.
func (j *judging) submission(assignmentName string) (*runner.Submission, *assignment.Assignment, error) {
	switch {
	case j.options.Patience <= 0:
		return nil, nil, textfile.Hintf("write it as 10s", "--patience must be more than 0")
	case j.options.Jitter < 0 || j.options.Jitter > scenarios.MaxDelay:
		return nil, nil, textfile.Hintf("write it as 50ms", "--jitter must be from 0 to %v", scenarios.MaxDelay)
	case j.reference && j.submissionDir+j.manifest != "":
		return nil, nil, textfile.Hintf("leave one out", "--reference goes with neither --submission nor --manifest")
	}
	submission, a, err := catalog.OpenWithManifest(j.chosenDir(), j.manifest, assignmentName)
	if err == nil && a.Contract != nil && (a.Contract.SharesAddresses || len(submission.Ports) > 0) && !j.isConfined {
		runner.GainNetworks()
	}
	return submission, a, err
}

// chosenDir is "" for the reference.
func (j *judging) chosenDir() string {
	if j.submissionDir == "" && !j.reference && (j.manifest != "" || runner.ManifestIn(".") != "") {
		return "."
	}
	return j.submissionDir
}

// claim takes the report's folder.
func (j *judging) claim(inputs ...string) (release func(), err error) {
	return claimOut(j.out, reports.ReportFolder, append(inputs, j.chosenDir(), j.manifest))
}

// newReport says whose work is run.
func newReport(submission *runner.Submission, a *assignment.Assignment, results ...scenarios.Result) scenarios.Report {
	terms, _ := catalog.Terms(a.Name)
	return scenarios.Report{
		Submission: submission.Name, Assignment: a.Name, Scenarios: results,
		Reference: submission.IsSolution, Notes: submission.LendingNotes(terms.Lent),
	}
}

// judge runs some scenarios under a progress display, keeps the report up to date and gives the exit status. The
// report's scenarios have no verdicts yet.
func (j *judging) judge(ctx context.Context, report scenarios.Report, rubric *grading.Rubric, terminal *reports.Terminal, run func(*reports.Live)) error {
	live := reports.NewLive(j.out, report, rubric.Concluding(j.showHidden))
	stopShowingLife := terminal.ShowLife()
	run(live)
	stopShowingLife()
	terminal.Close()
	last, err := live.Close()
	if last == nil {
		return exitError{exitIncomplete, errors.New("interrupted before the first verdict; no report was written")}
	}
	if !j.showHidden && slices.ContainsFunc(last.Scenarios, func(r scenarios.Result) bool { return r.Hidden && r.Verdict != scenarios.Pass }) {
		terminal.Say("", "A hidden scenario did not pass. Pass --show-hidden to see which, and why.")
	}
	terminal.Summary(last)
	if err != nil {
		return exitError{exitIncomplete, err}
	}
	terminal.Say("Report: " + filepath.Join(j.out, reports.PageFile))
	switch {
	case last.Partial && ctx.Err() != nil:
		return exitError{exitIncomplete, errors.New("interrupted; the report is partial")}
	case last.Partial && last.Count(scenarios.Fail) > 0:
		return exitFor(scenarios.Fail)
	}
	return exitFor(last.Verdict)
}

// conclude shows one result, and gives its exit status.
func conclude(terminal *reports.Terminal, result scenarios.Result) error {
	result.Conclude()
	terminal.Finished(result)
	terminal.Close()
	return exitFor(result.Verdict)
}

func exitFor(verdict scenarios.Verdict) error {
	switch verdict {
	case scenarios.Pass:
		return nil
	case scenarios.Fail:
		return exitError{status: exitFail}
	default:
		return exitError{status: exitIncomplete}
	}
}

// noteGuesses keeps the calls that are guessed for a submission's own .proto beside the report.
func (j *judging) noteGuesses(submission *runner.Submission, a *assignment.Assignment, report *scenarios.Report) error {
	terms, _ := catalog.Terms(a.Name)
	guessed := submission.FormatGuesses(terms)
	if guessed == "" {
		return nil
	}
	path := filepath.Join(j.out, reports.CallsFile)
	report.Notes = append(report.Notes, "The servers' methods and fields were guessed. To correct them, copy "+path+" into "+runner.ManifestName+".")
	return textfile.WriteString(path, guessed)
}

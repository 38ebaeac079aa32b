package cli

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/grading"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/scenarios/trial"
	"github.com/boneyard/boneyard/steps"
	"github.com/boneyard/boneyard/steps/convert"
	"github.com/boneyard/boneyard/steps/puppet"
)

type puppetFlags struct {
	testFlags
	reading convert.Reading
	puppet  puppet.Options
	line    int
}

func puppetCommand() *cobra.Command {
	var f puppetFlags
	cmd := &cobra.Command{
		Use: "puppet [CONFIG or FEATURE[:LINE]]", Short: "Play one scenario slot by slot, and change it by hand",
		Long: "Start a submission on one config or scenario, and hand control to you. Type help at the prompt.\n" +
			"Without a file, --name picks a built-in scenario. Commands may also come from a pipe.",
		Example: "  boneyard puppet config.txt\n" +
			"  boneyard puppet exam.feature:12 --submission my-bank --leave-out 4\n" +
			"  boneyard puppet --graded boneyard-grades/group-7 --sandbox --name failover --before 2",
		Args: takes(cobra.MaximumNArgs(1)), RunE: f.run,
	}
	flags := cmd.Flags()
	f.addFlags(cmd)
	f.addRehearsalFlags(cmd)
	addScriptFlags(cmd, &f.reading.Scripts)
	flags.StringVar(&f.assignment, "assignment", "", "the assignment's `name` or YAML file (default: the file's or the submission's, else boneybank)")
	flags.BoolVar(&f.reading.Once, "once", false, "a config's clients run their scripts once instead of in a loop")
	flags.BoolVar(&f.reading.Checkpoint, "checkpoint", false, "leave out a config's clients, and judge only Boney or the lease managers")
	flags.StringArrayVar(&f.names, "name", nil, "play the scenario with this `text` in its name")
	flags.IntVar(&f.line, "line", 0, "of several scenarios with that name, play the one at this `line`")
	flags.IntVar(&f.puppet.Before, "before", 1, "play up to the start of this `slot` by itself")
	flags.IntVar(&f.puppet.Count, "count", 0, "of a sweep, play the run that stops the server after this `number` of messages")
	flags.StringVar(&f.puppet.LeaveOut, "leave-out", "", "the `id` of a server that you start yourself, as in a debugger")
	return cmd
}

func (f *puppetFlags) run(cmd *cobra.Command, paths []string) error {
	f.scriptsDir, f.jobs, f.showHidden = f.reading.Scripts.Dir, 1, true
	paths, err := f.recallGrading(cmd, paths)
	if err != nil {
		return err
	}
	defer f.discardSubmission()
	r, err := f.load(cmd, paths)
	if err != nil {
		return err
	}
	inputs := f.inputs(r.suite, paths)
	if f.sandboxed {
		err = checkUnlinked(f.out, f.chosenDir())
	}
	if err != nil {
		return err
	}
	release, err := f.claim(inputs...)
	if err != nil {
		return err
	}
	defer release()
	if f.sandboxed {
		r.class = r.newRehearsal(inputs)
		defer r.class.Close()
		err = r.prepareRehearsal(cmd.Context())
	}
	if err != nil {
		return err
	}
	return f.attend(cmd.Context(), r)
}

func (f *puppetFlags) load(cmd *cobra.Command, paths []string) (r *testRun, err error) {
	r = &testRun{testFlags: &f.testFlags}
	var a *assignment.Assignment
	converted, err := f.convert(cmd.Flags().Args())
	if err == nil {
		r.tested, a, err = f.openSubmission()
	}
	switch {
	case err != nil:
	case converted != nil:
		r.suite, err = steps.Load([]*textfile.File{converted}, a, "")
	default:
		r.suite, err = f.loadWhole(paths, a)
	}
	if err == nil {
		err = f.chooseOne(r.suite, paths)
	}
	if err != nil {
		return nil, err
	}
	c := r.suite.Cases[0]
	r.report = newReport(r.tested, c.Assignment)
	return r, errors.Join(f.checkLeftOut(c), f.checkRehearsal(cmd, r.tested))
}

// convert gives the feature that a config or a YAML scenario stands for, and nil for any other argument.
func (f *puppetFlags) convert(paths []string) (*textfile.File, error) {
	if len(paths) != 1 {
		return nil, nil
	}
	path, _ := steps.CutLines(paths[0])
	if steps.IsFeature(path) {
		return nil, nil
	}
	_, err := catalog.Open(f.assignment)
	if err != nil {
		return nil, err
	}
	run := runFlags{reading: f.reading}
	s, err := run.load(path)
	if err != nil {
		return nil, err
	}
	a, err := catalog.Find(s.Assignment)
	if !catalog.IsFile(f.assignment) {
		f.assignment = s.Assignment
	}
	return &textfile.File{Name: path, Text: steps.Format(s, a)}, err
}

func (f *puppetFlags) chooseOne(suite *steps.Suite, paths []string) error {
	err := f.choose(suite, paths)
	for _, isMeant := range []func(*steps.Case) bool{
		func(c *steps.Case) bool { return slices.Contains(f.names, c.Name) },
		func(c *steps.Case) bool { return c.Line == f.line },
	} {
		if slices.ContainsFunc(suite.Cases, isMeant) {
			suite.Cases = slices.DeleteFunc(suite.Cases, func(c *steps.Case) bool { return !isMeant(c) })
		}
	}
	switch {
	case err != nil:
		return err
	case len(suite.Cases) > 1:
		first := suite.Cases[0]
		return textfile.Hintf("choose one by --name, or as FILE:LINE", "there are %d scenarios, such as %q at %s:%d", len(suite.Cases), first.Name, first.File, first.Line)
	}
	return suite.Problems().Err()
}

func (f *puppetFlags) checkLeftOut(c *steps.Case) (err error) {
	switch {
	case f.puppet.LeaveOut == "":
		return nil
	case f.sandboxed:
		return textfile.Hintf("leave --sandbox out, if the code is your own", "a server that you start yourself cannot reach those in the sandbox")
	}
	b := c.Assignment.NewBuilder()
	b.Scenario.Servers = c.Assignment.Staged(c.Scenario).Servers
	f.puppet.LeaveOut, err = b.ServerID(f.puppet.LeaveOut)
	return err
}

func (f *puppetFlags) attend(ctx context.Context, r *testRun) (err error) {
	ctx, interrupt := context.WithCancel(ctx)
	defer interrupt()
	person := openPrompt(interrupt)
	defer person.close()
	person.say(r.suite.Cases[0].Name + ". Type help for the commands.")
	verdict := error(exitError{exitIncomplete, errors.New("the run was left before its end, so it has no verdict")})
	show := func(output puppet.Output) {
		switch {
		case output.Result != nil:
			verdict = f.conclude(r.report, *output.Result, person)
		case output.SaveAs != "":
			person.say(saveFeature(output.SaveAs, output.Feature))
		case output.IsBreach:
			verdict = exitFor(scenarios.Fail)
			person.show(output)
		default:
			person.show(output)
		}
	}
	if !f.sandboxed {
		puppet.Run(ctx, trial.Open(ctx, r.tested, trial.Settings{Options: f.options}), r.suite.Cases[0], f.puppet, person.commands, show)
		return verdict
	}
	options, _ := json.Marshal(f.puppet)
	err = r.class.Attend(ctx, r.tested, options, person.commands, func(data []byte) {
		var output puppet.Output
		_ = json.Unmarshal(data, &output)
		show(output)
	})
	if err != nil && ctx.Err() == nil {
		return exitError{exitIncomplete, err}
	}
	return verdict
}

func attendInWorker(ctx context.Context, round grading.Round, c *steps.Case) error {
	var options puppet.Options
	err := json.Unmarshal(round.Attendance, &options)
	if err != nil {
		return err
	}
	puppet.Run(ctx, round.Session, c, options, round.Commands, func(output puppet.Output) {
		data, _ := json.Marshal(output)
		round.Send(data)
	})
	return nil
}

func (f *puppetFlags) conclude(report scenarios.Report, result scenarios.Result, person *prompt) error {
	verdict := conclude(reports.NewTerminal(person, 1), result)
	report.Scenarios = []scenarios.Result{result}
	report.Conclude()
	err := reports.Write(f.out, &report)
	if err != nil {
		return exitError{exitIncomplete, err}
	}
	person.say("Report: " + filepath.Join(f.out, reports.PageFile))
	return verdict
}

// saveFeature says how it went.
func saveFeature(path, text string) string {
	err := createFile(path, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
	if err != nil {
		return strings.Join(strings.Fields(err.Error()), " ")
	}
	return "wrote " + path
}

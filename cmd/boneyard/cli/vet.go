package cli

import (
	"errors"
	"fmt"
	"sync"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/steps"
	"github.com/boneyard/boneyard/steps/vet"
)

func vetCommand() *cobra.Command {
	var f testFlags
	cmd := &cobra.Command{
		Use: "vet [FEATURE or DIR...]", Short: "Check that an assignment tells right work from wrong",
		Long: "Run staff's solution, and some wrong servers that Boneyard makes from the assignment, and say what the scenarios really test.\n" +
			"The exit status is 1 if the solution loses a point, if a wrong server loses none, or if a hook is never used.",
		Example: "  boneyard vet --assignment store/assignment.yaml --submission solution\n  boneyard vet exam.feature",
		RunE:    func(cmd *cobra.Command, paths []string) error { return runVet(&f, cmd, paths) },
	}
	f.addFlags(cmd)
	f.addSuiteFlags(cmd, "scenarios run")
	f.addRehearsalFlags(cmd)
	for _, name := range []string{"graded", "console", "realtime"} {
		_ = cmd.Flags().MarkHidden(name)
	}
	return cmd
}

func runVet(f *testFlags, cmd *cobra.Command, paths []string) error {
	var mu sync.Mutex
	var played []vet.Played
	var a *assignment.Assignment
	f.showHidden = true
	f.judged = func(c *steps.Case, result scenarios.Result) {
		mu.Lock()
		defer mu.Unlock()
		if c.Scenario != nil && (a == nil || a == c.Assignment) {
			a = c.Assignment
			played = append(played, vet.Played{Scenario: c.Scenario, Result: result})
		}
	}
	err := f.run(cmd, paths)
	var ended exitError
	if played == nil || cmd.Context().Err() != nil || err != nil && !errors.As(err, &ended) {
		return err
	}
	review := vet.Of(a, played)
	for _, line := range review.Lines() {
		fmt.Println(textfile.Printable(line))
	}
	fmt.Println()
	for _, flaw := range review.Flaws() {
		fmt.Println("UNSOUND ", flaw)
	}
	switch {
	case err != nil:
		return err
	case review.Flaws() != nil:
		return exitError{status: exitFail}
	}
	fmt.Println("SOUND  The solution passes, and each wrong server loses points.")
	if f.tags != "" || f.names != nil {
		return nil
	}
	return vet.Stamp(a)
}

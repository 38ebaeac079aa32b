package cli

import (
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

func doctorCommand() *cobra.Command {
	f := newGradeFlags()
	cmd := &cobra.Command{
		Use: "doctor [DIR or ARCHIVE...]", Short: "Check that this machine can grade",
		Long: "Check that this machine can grade, and say how to mend it: the sandbox, the disks, and the toolchains\n" +
			"as student code sees them. With a class, a program that its manifests name must be there.",
		Example: "  boneyard doctor\n  boneyard doctor submissions --expose /srv/node",
		RunE:    f.examine,
	}
	f.addClassFlags(cmd)
	f.addConsoleFlag(cmd)
	cmd.Flags().StringVar(&f.assignment, "assignment", "", "the assignment's `name` or YAML file (default: boneybank)")
	cmd.Flags().IntVar(&f.class.Jobs, "jobs", min(runtime.GOMAXPROCS(0), 4), "how many submissions will be graded at once")
	return cmd
}

func (f *gradeFlags) examine(cmd *cobra.Command, paths []string) error {
	_, err := f.loadClass(paths)
	if err == nil {
		err = f.chooseMode(cmd)
	}
	if err != nil {
		return err
	}
	healthy := true
	err = f.class.Doctor(cmd.Context(), func(subject, found string, problem *textfile.Problem) {
		label := "ok"
		switch {
		case problem == nil:
		case problem.Warning:
			label, found = "note", problem.Cause
		default:
			label, found, healthy = "FAIL", problem.Cause, false
		}
		fmt.Printf("%-4s  %s: %s\n", label, textfile.Printable(subject), textfile.Printable(textfile.Shorten(found, 400)))
		if problem != nil && problem.Hint != "" {
			fmt.Println("      hint:", textfile.Printable(problem.Hint))
		}
	})
	if err == nil && !healthy {
		return exitFor(scenarios.Fail)
	}
	return err
}

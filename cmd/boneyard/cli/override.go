package cli

import (
	"cmp"
	"fmt"
	"os"
	"os/user"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios/grading"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

func overrideCommand() *cobra.Command {
	var store grading.Store
	var reason string
	var remove bool
	cmd := &cobra.Command{
		Use: "override NAME [SCORE]", Short: "Set one submission's grade by hand",
		Long: "Set one submission's grade by hand. It stays through every regrading, until it is removed.",
		Example: "  boneyard override \"Ana Silva\" 17.5 --reason \"The oral exam made up for the typo\"\n" +
			"  boneyard override \"Ana Silva\" --remove --reason \"Entered for the wrong student\"",
		Args: takes(cobra.RangeArgs(1, 2)),
		RunE: func(_ *cobra.Command, args []string) error {
			score := append(args, "")[1]
			if remove == (score != "") {
				return textfile.Hintf("a score is a number, or a part such as 80%", "give either a score or --remove")
			}
			release, err := lockGrades(store.Dir)
			if err != nil {
				return err
			}
			defer release()
			graded, err := store.Override(args[0], score, reason, userName())
			if err != nil {
				return err
			}
			outcome := fmt.Sprintf("%v of %v", graded.Score, graded.MaxScore)
			if !graded.Usable() {
				outcome = graded.Status()
			}
			fmt.Printf("%s: %s\n", textfile.Printable(graded.Submission), outcome)
			return nil
		},
	}
	newStore(cmd, &store)
	cmd.Flags().StringVar(&reason, "reason", "", "the `text` that says why; it is kept, and shown to staff only")
	cmd.Flags().BoolVar(&remove, "remove", false, "bring the computed grade back")
	return cmd
}

func lockGrades(dir string) (release func(), err error) {
	kind := reports.KindOf(dir)
	if kind != reports.GradingFolder && kind != reports.PagesFolder {
		return nil, textfile.Hintf("name it with --out", "%s is no grading folder", dir)
	}
	return reports.Claim(dir, reports.GradingFolder)
}

func userName() string {
	current, err := user.Current()
	if err != nil {
		return os.Getenv("USER")
	}
	return cmp.Or(os.Getenv("SUDO_USER"), current.Username)
}

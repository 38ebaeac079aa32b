package cli

import (
	"cmp"
	"fmt"
	"os"
	"os/user"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

type overrideFlags struct {
	store   grading.Store
	request grading.Request
	table   string
	remove  bool
}

func overrideCommand() *cobra.Command {
	var f overrideFlags
	cmd := &cobra.Command{
		Use: "override NAME [SCORE]", Short: "Set or change the grade of a student or a group by hand",
		Long: "Set or change the grade of a student or a group by hand. A score with a sign is a change.\n" +
			"An override stays through every regrading, until it is removed.",
		Example: "  boneyard override \"Ana Silva\" 17.5 --reason \"The oral exam made up for the typo\"\n" +
			"  boneyard override group-7 +1.5 --reason Appeal\n" +
			"  boneyard override group-7 --waive \"Money is exact\" --reason \"The handout was unclear\"\n" +
			"  boneyard override \"Ana Silva\" --remove --reason \"Entered for the wrong student\"\n" +
			"  boneyard override --from appeals.csv",
		Args: takes(cobra.MaximumNArgs(2)),
		RunE: func(_ *cobra.Command, args []string) error { return f.run(args) },
	}
	newStore(cmd, &f.store)
	flags := cmd.Flags()
	flags.StringVar(&f.request.Reason, "reason", "", "the `text` that says why; it is kept, and shown to staff only")
	flags.StringVar(&f.request.Waive, "waive", "", "the `name` of a scenario that is to count as passed")
	flags.BoolVar(&f.request.IsGroup, "group", false, "NAME is that of a group or a submission, even if a student has it too")
	flags.BoolVar(&f.remove, "remove", false, "take back all overrides for NAME")
	flags.StringVar(&f.table, "from", "", "the CSV or .xlsx `file` with a row for each override")
	return cmd
}

// withMinusSigns keeps a change such as -1.5 from being taken for a flag.
func withMinusSigns(args []string) []string {
	args = slices.Clone(args)
	for i := 2; i < len(args) && args[0] == "override"; i++ {
		rest, hasDash := strings.CutPrefix(args[i], "-")
		if hasDash && strings.IndexAny(rest, "0123456789.") == 0 && args[i-1] != "--reason" {
			args[i] = "−" + rest
		}
	}
	return args
}

func (f *overrideFlags) requests(args []string) ([]grading.Request, error) {
	r := f.request
	choices := slices.DeleteFunc([]bool{len(args) == 2, r.Waive != "", f.remove, f.table != ""}, func(isChosen bool) bool { return !isChosen })
	switch {
	case len(choices) != 1, (len(args) == 0) != (f.table != ""), slices.Contains(args, ""):
		return nil, textfile.Hintf("a score is a number, a part such as 80%, or a change such as +1.5", "give a name with a score, --waive or --remove; or give --from")
	case f.table != "":
		return grading.ReadRequests(f.table)
	case len(args) == 2 && grading.IsChange(args[1]):
		r.Change = args[1]
	case len(args) == 2:
		r.Score = args[1]
	}
	r.Name = args[0]
	return []grading.Request{r}, nil
}

func (f *overrideFlags) run(args []string) error {
	requests, err := f.requests(args)
	if err != nil {
		return err
	}
	release, err := lockGrades(f.store.Dir)
	if err != nil {
		return err
	}
	defer release()
	class, names, err := f.store.Override(requests, userName())
	if err != nil {
		return err
	}
	for _, g := range class.Submissions {
		if slices.Contains(names, g.Submission) && !slices.ContainsFunc(class.Students, func(s scenarios.Student) bool { return s.Name == g.Submission }) {
			fmt.Printf("%s: %s\n", textfile.Printable(g.Submission), reports.MarkText(g.Mark()))
		}
	}
	for _, s := range class.Students {
		isMeant := slices.Contains(names, s.Title()) || slices.ContainsFunc(class.Changes, func(c scenarios.Change) bool { return slices.Contains(s.Submissions, c.Name) })
		if isMeant {
			fmt.Printf("%s: %s\n", textfile.Printable(s.Title()), reports.MarkText(s.Mark))
		}
	}
	return nil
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

package cli

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

func checkCommand() *cobra.Command {
	var name string
	cmd := &cobra.Command{
		Use: "check HISTORY", Short: "Judge a recorded history.jsonl",
		Example: "  boneyard check boneyard-report/history.jsonl", Args: takes(cobra.ExactArgs(1)),
		RunE: func(_ *cobra.Command, args []string) error {
			a, err := catalog.Open(name)
			if err != nil {
				return err
			}
			result, operations, err := a.CheckHistory(args[0])
			if err != nil {
				return err
			}
			result.Name += ", " + textfile.Count(operations, "operation")
			return conclude(reports.NewTerminal(os.Stdout, 1), result)
		},
	}
	cmd.Flags().StringVar(&name, "assignment", "", "the assignment's `name` or YAML file (default: boneybank)")
	return cmd
}

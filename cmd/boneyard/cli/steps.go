package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/steps"
)

func stepsCommand() *cobra.Command {
	var name string
	cmd := &cobra.Command{
		Use: "steps", Short: "List every Gherkin sentence, by an example",
		Example: "  boneyard steps\n  boneyard steps --assignment dadtkv", Args: takes(cobra.NoArgs),
		RunE: func(*cobra.Command, []string) error {
			a, err := catalog.Open(name)
			if err != nil {
				return err
			}
			if name == "" {
				a = nil
			}
			fmt.Print(steps.Reference(a))
			return nil
		},
	}
	cmd.Flags().StringVar(&name, "assignment", "", "leave out the sentences that the assignment of this `name` or YAML file cannot use")
	return cmd
}

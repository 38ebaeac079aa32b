package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/steps"
)

func stepsCommand() *cobra.Command {
	var name string
	var isGlue bool
	cmd := &cobra.Command{
		Use: "steps", Short: "List every Gherkin sentence, with its meaning",
		Example: "  boneyard steps\n  boneyard steps --assignment dadtkv\n  boneyard steps --glue > features/boneyard.steps.js", Args: takes(cobra.NoArgs),
		RunE: func(cmd *cobra.Command, _ []string) error {
			name = handoutOf(cmd).assignment(name)
			a, err := catalog.Open(name)
			if err != nil {
				return err
			}
			if name == "" {
				a = nil
			}
			write := steps.Reference
			if isGlue {
				write = steps.Glue
			}
			fmt.Print(write(a))
			return nil
		},
	}
	cmd.Flags().StringVar(&name, "assignment", "", "leave out the sentences that the assignment of this `name` or YAML file cannot use")
	cmd.Flags().BoolVar(&isGlue, "glue", false, "write them as JavaScript step definitions, for Cucumber's plug-ins for editors")
	return cmd
}

package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/cmd/boneyard/internal/scaffold"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

func initCommand() *cobra.Command {
	var name string
	cmd := &cobra.Command{
		Use:       "init go|python|csharp|course DIR",
		Short:     "Write the first files of a submission or a course",
		Example:   "  boneyard init python my-bank\n  boneyard init go my-store --assignment dadtkv\n  boneyard init course distributed-systems",
		ValidArgs: scaffold.Kinds, Args: takes(cobra.ExactArgs(2)),
		RunE: func(_ *cobra.Command, args []string) error {
			a, err := catalog.Find(name)
			if err != nil {
				return err
			}
			paths, err := scaffold.Write(args[0], args[1], a)
			for _, path := range paths {
				fmt.Println("wrote", textfile.Printable(path))
			}
			return err
		},
	}
	cmd.Flags().StringVar(&name, "assignment", "", "the assignment's `name` (default: boneybank)")
	return cmd
}

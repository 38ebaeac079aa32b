package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/cmd/boneyard/internal/scaffold"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

func initCommand() *cobra.Command {
	return &cobra.Command{
		Use:       "init go|python|csharp|course DIR",
		Short:     "Write the first files of a submission or a course",
		Example:   "  boneyard init python my-bank\n  boneyard init course distributed-systems",
		ValidArgs: scaffold.Kinds, Args: takes(cobra.ExactArgs(2)),
		RunE: func(_ *cobra.Command, args []string) error {
			paths, err := scaffold.Write(args[0], args[1])
			for _, path := range paths {
				fmt.Println("wrote", textfile.Printable(path))
			}
			return err
		},
	}
}

package cli

import (
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

func reportCommand() *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use:     "report [DIR or report.json]",
		Short:   "Render a report or a class's pages again from stored results",
		Example: "  boneyard report\n  boneyard report boneyard-grades\n  boneyard report old/report.json --out fresh",
		Args:    takes(cobra.MaximumNArgs(1)),
		RunE: func(_ *cobra.Command, args []string) error {
			path := append(args, defaultOut)[0]
			if filepath.Ext(path) != ".json" {
				path = filepath.Join(path, scenarios.ReportFile)
			}
			stored, err := reports.Open(path)
			if err != nil {
				return err
			}
			if out == "" {
				out = filepath.Dir(path)
			}
			if err := stored.Render(out); err != nil {
				return exitError{exitIncomplete, err}
			}
			fmt.Println("Report:", textfile.Printable(filepath.Join(out, reports.PageFile)))
			return nil
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "the `folder` to write to (default: that of the results)")
	return cmd
}

package cli

import (
	"cmp"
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
			return renderAgain(path, cmp.Or(out, filepath.Dir(path)))
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "the `folder` to write to (default: that of the results)")
	return cmd
}

func renderAgain(path, out string) error {
	stored, err := reports.Open(path)
	if err != nil {
		return err
	}
	release, err := claimForPages(path, out, stored.Kind())
	if err != nil {
		return err
	}
	defer release()
	// The results may have changed before the lock was ours.
	stored, err = reports.Open(path)
	if err != nil {
		return err
	}
	err = stored.Render(out)
	if err != nil {
		return exitError{exitIncomplete, err}
	}
	fmt.Println("Report:", textfile.Printable(filepath.Join(out, reports.PageFile)))
	return nil
}

// claimForPages lets results in a grading folder be rendered where they are, and nothing else be put there.
func claimForPages(path, out string, kind reports.Kind) (release func(), err error) {
	grading := reports.GradingFolderAround(out)
	if grading != "" && reports.Physical(path) == reports.Physical(filepath.Join(out, scenarios.ReportFile)) {
		return reports.Lock(grading)
	}
	return reports.Claim(out, kind)
}

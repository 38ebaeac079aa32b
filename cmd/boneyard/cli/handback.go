package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/spf13/cobra"
)

func marksCommand() *cobra.Command {
	var store grading.Store
	cmd := &cobra.Command{
		Use: "marks FILE", Short: "Write an empty sheet for the parts that people mark",
		Long:    "Write an empty sheet for the rubric's marked parts, as CSV or as .xlsx. It has a row for each group and for each student.",
		Example: "  boneyard marks marks.xlsx", Args: takes(cobra.ExactArgs(1)),
		RunE: func(_ *cobra.Command, args []string) error {
			rows, err := store.Sheet()
			if err != nil {
				return err
			}
			write := reports.WriteCSV
			if strings.EqualFold(filepath.Ext(args[0]), ".xlsx") {
				write = grading.WriteWorkbook
			}
			return writeNew(args[0], func(w io.Writer) error { return write(w, rows) })
		},
	}
	newStore(cmd, &store)
	return cmd
}

func feedbackCommand() *cobra.Command {
	var store grading.Store
	var byStudent bool
	cmd := &cobra.Command{
		Use: "feedback FILE.zip", Short: "Pack the students' reports for Moodle's or Canvas's bulk upload",
		Example: "  boneyard feedback feedback.zip\n  boneyard feedback pages.zip --by-student", Args: takes(cobra.ExactArgs(1)),
		RunE: func(cmd *cobra.Command, args []string) error {
			release, err := lockGrades(store.Dir)
			if err != nil {
				return err
			}
			defer release()
			stored, err := reports.Open(filepath.Join(store.Dir, scenarios.ReportFile))
			if err != nil {
				return err
			}
			pages := 0
			err = writeNew(args[0], func(w io.Writer) (err error) {
				pages, err = stored.WriteFeedback(cmd.Context(), w, byStudent)
				return err
			})
			if err == nil {
				fmt.Printf("It has %s. Grades that are not complete are left out.\n", textfile.Count(pages, "report"))
			}
			return err
		},
	}
	newStore(cmd, &store)
	cmd.Flags().BoolVar(&byStudent, "by-student", false, "give each student a folder, with a report that has their own sum")
	return cmd
}

func writeNew(path string, content func(io.Writer) error) error {
	err := createFile(path, content)
	if err == nil {
		fmt.Println("wrote", textfile.Printable(path))
	}
	return err
}

// createFile replaces nothing.
func createFile(path string, content func(io.Writer) error) error {
	_, err := os.Lstat(path)
	if err == nil {
		return textfile.Problems{{File: path, Cause: "the file exists, so nothing was written", Hint: "name a new one"}}
	}
	return textfile.Write(path, content)
}

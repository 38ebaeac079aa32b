package cli

import (
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/cmd/boneyard/internal/scaffold"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const assignmentKind = "assignment"

type initFlags struct {
	assignment, model string
	protos            []string
}

func initCommand() *cobra.Command {
	var f initFlags
	cmd := &cobra.Command{
		Use:   "init go|python|java|csharp|course|assignment DIR",
		Short: "Write the first files of a submission, a course or an assignment",
		Example: "  boneyard init python my-bank\n  boneyard init go my-store --assignment dadtkv\n  boneyard init course distributed-systems\n" +
			"  boneyard init assignment store --proto store.proto",
		ValidArgs: append(slices.Clone(scaffold.Kinds), assignmentKind), Args: takes(cobra.ExactArgs(2)),
		RunE: func(_ *cobra.Command, args []string) error {
			paths, err := f.write(args[0], args[1])
			for _, path := range paths {
				fmt.Println("wrote", textfile.Printable(path))
			}
			return err
		},
	}
	cmd.Flags().StringVar(&f.assignment, "assignment", "", "the assignment's `name` or YAML file (default: boneybank)")
	cmd.Flags().StringArrayVar(&f.protos, "proto", nil, "a .proto `file` from which to draft an assignment; may be repeated")
	cmd.Flags().StringVar(&f.model, "model", "", "the `name` of the draft's model (default: a guess)")
	return cmd
}

func (f *initFlags) write(kind, dir string) ([]string, error) {
	if strings.EqualFold(kind, assignmentKind) != (f.protos != nil) {
		return nil, textfile.Hintf("write: boneyard init assignment DIR --proto FILE", "the kind assignment and --proto go together")
	}
	if f.protos != nil {
		files, err := catalog.Draft(draftName(dir), f.model, f.protos)
		if err != nil {
			return nil, err
		}
		return scaffold.WriteFiles(dir, withoutPresent(dir, files))
	}
	a, err := catalog.Open(f.assignment)
	if err != nil {
		return nil, err
	}
	if !catalog.IsFile(f.assignment) {
		return scaffold.Write(kind, dir, "", a)
	}
	return scaffold.Write(kind, dir, f.assignment, a)
}

// withoutPresent leaves out the files that the folder has already, word for word.
func withoutPresent(dir string, files map[string]string) map[string]string {
	maps.DeleteFunc(files, func(name, text string) bool {
		present, err := textfile.Read(filepath.Join(dir, name))
		return err == nil && present.Text == text
	})
	return files
}

// draftName comes from the folder, unless that cannot be a tag or is taken.
func draftName(dir string) string {
	absolute, _ := filepath.Abs(dir)
	name := regexp.MustCompile(`[a-z][a-z0-9_-]{0,39}`).FindString(strings.ToLower(filepath.Base(absolute)))
	_, unknown := catalog.Find(name)
	if unknown == nil {
		return "project"
	}
	return name
}

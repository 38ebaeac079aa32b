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
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const courseKind, assignmentKind, autograderKind = "course", "assignment", "autograder"

type initFlags struct {
	suiteFlags
	model  string
	protos []string
}

func initCommand() *cobra.Command {
	f := initFlags{suiteFlags: suiteFlags{jobs: 1}}
	cmd := &cobra.Command{
		Use:   "init go|python|java|csharp|course|assignment|autograder DIR",
		Short: "Write the students' hand-out, or the first files of a course or an assignment",
		Example: "  boneyard init python my-bank\n  boneyard init go my-store --assignment dadtkv\n  boneyard init course distributed-systems\n" +
			"  boneyard init java handout --rubric course/rubric.yaml\n  boneyard init assignment store --proto store.proto",
		ValidArgs: kinds(), Args: takes(cobra.ExactArgs(2)),
		RunE: func(cmd *cobra.Command, args []string) error {
			err := f.loadRubric(cmd)
			if err != nil {
				return err
			}
			// A hand-out has all scenarios, since its skeleton serves the contract.
			f.console = false
			paths, err := f.write(strings.ToLower(args[0]), args[1])
			for _, path := range paths {
				fmt.Println("wrote", textfile.Printable(path))
			}
			return err
		},
	}
	cmd.Flags().StringVar(&f.assignment, "assignment", "", "the assignment's `name` or YAML file (default: the rubric's, else boneybank)")
	cmd.Flags().StringVar(&f.rubricFile, "rubric", "", "the course's `file`, whose public scenarios go into a hand-out")
	cmd.Flags().StringVar(&f.scriptsDir, "scripts", "", "a further `folder` to search for client scripts")
	cmd.Flags().StringArrayVar(&f.protos, "proto", nil, "a .proto `file` from which to draft an assignment; may be repeated")
	cmd.Flags().StringVar(&f.model, "model", "", "the `name` of the draft's model (default: a guess)")
	return cmd
}

func (f *initFlags) write(kind, dir string) ([]string, error) {
	if (kind == assignmentKind) != (f.protos != nil) {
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
	files, err := f.filesOf(kind, dir, a)
	if err != nil {
		return nil, err
	}
	return scaffold.WriteFiles(dir, files)
}

func (f *initFlags) filesOf(kind, dir string, a *assignment.Assignment) (map[string]string, error) {
	language := strings.ReplaceAll(kind, "c#", "csharp")
	switch {
	case kind == autograderKind:
		return f.exportForGrading(a)
	case kind == courseKind && f.rubric != nil:
		return nil, textfile.Hintf("leave it out", "a new course gets a rubric of its own, so --rubric means nothing here")
	case kind == courseKind:
		return scaffold.Course(dir, a)
	case !slices.Contains(scaffold.Languages, language):
		return nil, textfile.Unknown("kind", kind, kinds())
	}
	course, err := f.exportForStudents(a)
	if err != nil {
		return nil, err
	}
	return scaffold.Handout(language, a, course)
}

func kinds() []string {
	return append(slices.Clone(scaffold.Languages), courseKind, assignmentKind, autograderKind)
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

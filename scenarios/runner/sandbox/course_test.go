package sandbox

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

func TestAWindowShowsNothingOfACourse(t *testing.T) {
	base, _ := filepath.EvalSymlinks(t.TempDir())
	dir := tree.At(base)
	var err error
	for name, text := range map[string]string{
		"course/exam.feature": "", "course/script.txt": "", "opt/teaching/exam.feature": "", "opt/teaching/notes": "", "opt/teaching/jdk/java": "",
		"opt/sdk/tool": "", "opt/loose.feature": "", "tools/run": "", "tools/2025/_staff/x": "", "tools/2025/grades.csv": "",
		"tools/copy.feature": "@Hidden", "tools/public.feature": "",
	} {
		err = errors.Join(err, dir.Join(name).Write(text))
	}
	err = errors.Join(err, os.Link(base+"/course/script.txt", base+"/tools/same.txt"), os.Symlink("../opt/teaching/exam.feature", base+"/course/link.feature"))
	if err != nil {
		t.Fatal(err)
	}
	systemFolders, shelves = []string{base + "/opt"}, []string{base + "/opt"}
	hide := func(exposed, course string) (*Sandbox, error) {
		s := &Sandbox{}
		for name := range strings.FieldsSeq(exposed) {
			s.Exposed = append(s.Exposed, filepath.Join(base, name))
		}
		for name := range strings.FieldsSeq(course) {
			s.Course = append(s.Course, filepath.Join(base, name))
		}
		return s, errors.Join(s.openWindows(), s.hideCourse())
	}
	s, err := hide("tools opt/teaching/jdk", "course/link.feature course/script.txt")
	for want, names := range map[bool]string{
		true:  "opt/sdk/tool opt/teaching/jdk/java tools/run tools/public.feature",
		false: "course/exam.feature opt/teaching/exam.feature opt/teaching/notes tools/2025/grades.csv tools/copy.feature tools/same.txt",
	} {
		for name := range strings.FieldsSeq(names) {
			if err != nil || s.shows(filepath.Join(base, name)) != want {
				t.Errorf("%s is shown: %t (%v)", name, !want, err)
			}
		}
	}
	for exposed, course := range map[string]string{"course": "course/script.txt", "opt/teaching": "course/link.feature", "tools/2025": "", "": "opt/loose.feature"} {
		_, err := hide(exposed, course)
		if err == nil {
			t.Errorf("%q may be exposed with the course %q", exposed, course)
		}
	}
}

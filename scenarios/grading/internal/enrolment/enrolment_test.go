package enrolment

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/archive/archivetest"
)

func read(t *testing.T, text string) ([]scenarios.Student, error) {
	return Read(filepath.Join(archivetest.Files{"roster.csv": text}.Folder(t), "roster.csv"))
}

func sent(name string, by scenarios.Student) Submission {
	return Submission{name, scenarios.Provenance{Senders: []scenarios.Student{by}}}
}

func TestEachStudentFindsTheirSubmission(t *testing.T) {
	for _, c := range []struct {
		roster      string
		submissions []Submission
		want        string
	}{
		{"Groups\r\n\r\nGroup;Name;Number\r\n7.0;Ana Sá;=\"011\"\r\n7;Rui;1.2E+01\r\n8;Eva;1 013\r\nTotal;;1036\r\n;;\r\n", []Submission{{Name: "7"}, {Name: "9"}},
			"Ana Sá/011/=[7] Rui/12/=[7] Eva/1013/=[] strays [9]"},
		{"Identifier,Full name,Group,Maximum Grade\nParticipant 1,Ana,Blue,20.00\nParticipant 2,Rui,Blue,20.00\nParticipant 3,Ana,Default group,20.00\n",
			[]Submission{sent("Ana", scenarios.Student{Name: "Ana", Moodle: "1"})}, "Ana//1=[Ana] Rui//2=[Ana] Ana//3=[] strays []"},
		{"Identifier,Full name,Group\nParticipant 1,Ana,Blue\n", []Submission{sent("Blue", scenarios.Student{Name: "Blue", Moodle: "9"})}, "Ana//1=[Blue] strays []"},
		{"Identifier,Full name,Group\nParticipant 1,Ana,Blue\nParticipant 9,Rui,Red\n", []Submission{sent("Blue", scenarios.Student{Name: "Blue", Moodle: "9"})},
			"Ana//1=[Blue] Rui//9=[] strays []"},
		{"Student,ID,SIS User ID,SIS Login ID,Section\n    Points Possible,,,,\n\"Sá, Ana\",5,s5,ana,A\n",
			[]Submission{sent("saana", scenarios.Student{Name: "saana", Canvas: "5"}), sent("ze", scenarios.Student{Name: "ze", Canvas: "6"})},
			"Sá, Ana/s5/5=[saana] ze//6=[ze] strays [ze]"},
		{"number,name,group\n1,Ana,2\n2,Rui,1\n", []Submission{{Name: "1"}, {Name: "2"}, sent("Eva", scenarios.Student{Email: "e@x"}), sent("Eva, Zé", scenarios.Student{Email: "E@x"})},
			"Ana/1/=[2] Rui/2/=[1] //=[Eva Eva, Zé] strays [Eva Eva, Zé]"},
		{"name,email,group\nAna,a@x,g\nRui,r@x,g\nEva,e@x,g\n", []Submission{{Name: "A@x"}, {Name: "rui"}}, "Ana//=[A@x] Rui//=[rui] Eva//=[A@x rui] strays []"},
	} {
		enrolled, err := read(t, c.roster)
		students, strays := Match(enrolled, c.submissions)
		var got strings.Builder
		for _, s := range students {
			fmt.Fprintf(&got, "%s/%s/%s=%v ", s.Name, s.ID, s.Moodle+s.Canvas, s.Submissions)
		}
		fmt.Fprint(&got, "strays ", strays)
		if err != nil || got.String() != c.want {
			t.Errorf("got %s, %v; want %s", &got, err, c.want)
		}
	}
}

func TestAWrongRosterIsRefusedAtItsLine(t *testing.T) {
	for roster, want := range map[string]string{
		"a,b\n1,2\n": ":1: no line names", "group,name\n": "has no student", "group,name\ng,\n": ":2: the row names no student",
		"group,name\ng,Ana\nh,ana\n": `:3: "ana" has a row already`, "group,name\ng,Sá, Ana\n": ":2: the row has more cells",
	} {
		if _, err := read(t, roster); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v", roster, err)
		}
	}
}

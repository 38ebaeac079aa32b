package identity

import (
	"fmt"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/table"
)

func read(text string) ([]scenarios.Student, error) {
	return Read(table.File{Name: "roster.csv", Data: []byte(text)})
}

func from(platform, id, name string, by scenarios.Student) Submission {
	return Submission{name, scenarios.Provenance{Platform: platform, ID: id, Senders: []scenarios.Student{by}}}
}

func fromMoodle(name, id string) Submission {
	return from(scenarios.Moodle, id, name, scenarios.Student{Name: name, Moodle: id})
}

func fromCanvas(name, id string) Submission {
	return from(scenarios.Canvas, id, name, scenarios.Student{Name: name, Canvas: id})
}

func TestEachStudentFindsTheirSubmission(t *testing.T) {
	const worksheet = "Identifier,Full name,Group\n"
	for _, c := range []struct {
		roster      string
		submissions []Submission
		want        string
		problem     string
	}{
		{"Groups\r\n\r\nGroup;Name;Number\r\n7.0;Ana Sá;=\"011\"\r\n7;Rui;1.2E+01\r\n8;Eva;1 013\r\nTotal;;1036\r\n;;\r\n", []Submission{{Name: "7"}, {Name: "9"}},
			"Ana Sá/011=[7] Rui/12=[7] Eva/1013=[]", `no student for "9"`},
		{worksheet + "Participant 1,Ana,Blue\nParticipant 2,Rui,Blue\nParticipant 3,Ana,Default group\n", []Submission{fromMoodle("Ana", "1")}, "Ana/=[Ana] Rui/=[Ana] Ana/=[]", ""},
		{worksheet + "Participant 1,Ana,Blue\nParticipant 9,Rui,Red\n", []Submission{fromMoodle("Blue", "9")}, "Ana/=[Blue] Rui/=[]", ""},
		{worksheet + "Participant 1,Ana,A_1\nParticipant 2,Rui,A 1\n", []Submission{fromMoodle("A 1", "2")}, "Ana/=[] Rui/=[]", "A_1 (roster.csv:2) or the group A 1 (roster.csv:3)"},
		{worksheet + "Participant 1,Ana,A 1 (2)\nParticipant 2,Rui,A 1\n", []Submission{fromMoodle("A 1", "2")}, "Ana/=[A 1] Rui/=[]", ""},
		{"Student,ID,SIS User ID,SIS Login ID,Section\n    Points Possible,,,,\n\"Sá, Ana\",5,s5,ana,A\n", []Submission{fromCanvas("saana", "5"), fromCanvas("ze", "6")},
			"Sá, Ana/s5=[saana] ze/=[ze]", "has no row for ze"},
		{"number,name,group\n1,Ana,2\n2,Rui,1\n", []Submission{{Name: "1"}, {Name: "2"}}, "Ana/1=[2] Rui/2=[1]", ""},
		{"name,email,group\nAna,a@x,g\nRui,r@x,g\nEva,e@x,g\n", []Submission{{Name: "A@x"}, {Name: "rui"}}, "Ana/=[A@x] Rui/=[rui] Eva/=[A@x rui]", ""},
		{"group,name 1,email 1,name 2,email 2\ng,Ana,a@x,Rui,r@x\nh,Eva,e@x,,\n", []Submission{{Name: "g"}}, "Ana/=[g] Rui/=[g] Eva/=[]", ""},
		{"Surname,Name,Team\nSá,Ana,g7\nSá,Rui,g17\n", []Submission{{Name: "g7"}, {Name: "7"}}, "Ana Sá/=[g7] Rui Sá/=[]", `no student for "7"`},
	} {
		enrolled, err := read(c.roster)
		class := Match("roster.csv", enrolled, c.submissions)
		var got []string
		for _, s := range class.Students {
			got = append(got, fmt.Sprintf("%s/%s=%v", s.Name, s.ID, s.Submissions))
		}
		problems := strings.Join(class.Problems, "\n")
		if err != nil || strings.Join(got, " ") != c.want || !strings.Contains(problems, c.problem) || c.problem == "" && problems != "" {
			t.Errorf("got %s, %q, %v; want %s, %q", got, problems, err, c.want, c.problem)
		}
	}
}

func TestAWrongRosterIsRefusedAtItsLine(t *testing.T) {
	for roster, want := range map[string]string{
		"a,b\n1,2\n": ":1: no line names", "group,name\n": "has no student", "group,name\ng,\n": ":2: the row names no student",
		"group,name\ng,Ana\nh,ana\n": `:3: "ana" has a row already`, "group,name\ng,Sá, Ana\n": ":2: the row has more cells",
		"ID,Vollständiger Name,Gruppe\nTeilnehmer/in1,Ana,g\n": "switch Moodle's language", "group,name\ng,Ana & Rui\n": ":2: a cell names several",
		"Identifier,Full name,Grade\nParticipant 1,Ana,\n": "highest grade",
	} {
		_, err := read(roster)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v", roster, err)
		}
	}
}

func TestStaffsNamesMeanOneStudentOrOneGroup(t *testing.T) {
	enrolled, _ := read("group,name,id\n7,Ana,1\n7,Rui,7\n8,Ana,3\n")
	class := Match("roster.csv", enrolled, []Submission{{Name: "7"}})
	for name, want := range map[string]string{
		"rui": "[{1 }]", "3": "[{2 }]", "Ana": "Ana (roster.csv:2) or Ana (roster.csv:4)", "8": "has handed nothing in", "Ru": "the nearest is Rui",
	} {
		targets, err := class.Find(name, Anyone)
		if got := fmt.Sprint(targets, err); !strings.Contains(got, want) {
			t.Errorf("%s gave %s", name, got)
		}
	}
	if targets, _ := class.Find("7", OnlyGroup); fmt.Sprint(targets) != "[{-1 7}]" {
		t.Errorf("the group 7 gave %v", targets)
	}
}

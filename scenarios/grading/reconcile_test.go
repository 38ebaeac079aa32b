package grading

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"html"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/table"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

type person struct {
	given, family string
	number        int
}

func (p person) name() string  { return p.given + " " + p.family }
func (p person) email() string { return fmt.Sprintf("s%d@example.edu", p.number) }

// team has no name if its one member works alone. Its work is its score, and 0 if it has handed nothing in.
type team struct {
	name         string
	number, work int
	members      []person
}

func randomClass(random *rand.Rand, inGroups bool) (teams []team) {
	given := []string{"Ana", "Ana Rita", "João", "Zoë", "李", "Jean-Luc", "D'Arcy"}
	family := []string{"Sá", "Silva", "O'Neil", "de Sá", "Müller", "Silva 2", "Team"}
	names := []string{"Group 1", "Group 11", "Group_1", "team_7", "team 7", "7", "R&D", "Ana Sá", "a_1_b", "C# <3", "Os Três", "late", "A/B", "Grupo 02"}
	// Moodle numbers groups and participants apart, so the numbers overlap.
	numbers := random.Perm(40)
	for place, pick := range random.Perm(len(names))[:3+random.IntN(6)] {
		t := team{number: place + 1, work: min(random.IntN(5), 1) * (place + 1)}
		size := 1
		if inGroups {
			t.name, size = names[pick], 1+random.IntN(3)
		}
		for range size {
			t.members = append(t.members, person{given[random.IntN(len(given))], family[random.IntN(len(family))], numbers[0] + 1})
			numbers = numbers[1:]
		}
		teams = append(teams, t)
	}
	teams[0].work, teams[1].work = 1, 2
	return teams
}

// platform writes a class as one service does. The spellings follow its source, and share no code with those under test.
type platform struct {
	header []string
	row    func(team, person) []string
	// file is the path of a team's work in the download of some attempt.
	file func(t team, attempt int) string
}

func withoutAny(pattern, text string) string {
	return regexp.MustCompile(pattern).ReplaceAllString(text, "")
}

func repositoryOf(t team) string {
	if t.name == "" {
		return fmt.Sprintf("bank-user-%d", t.members[0].number)
	}
	return fmt.Sprintf("bank-%s-%d", strings.ToLower(withoutAny(`[^\w-]`, t.name)), t.number)
}

var platforms = map[string]platform{
	"moodle": {
		header: []string{"Identifier", "Full name", "Email address", "Group", "Grade", "Maximum Grade"},
		row: func(t team, p person) []string {
			return []string{fmt.Sprint("Participant ", p.number), p.name(), p.email(), t.name, "", "20.00"}
		},
		file: func(t team, _ int) string {
			name, number := t.members[0].name(), t.members[0].number
			if t.name != "" {
				name, number = strings.ReplaceAll(t.name, "&", html.EscapeString("&")), t.number
			}
			return fmt.Sprintf("%s_%d_assignsubmission_file/bank.zip", withoutAny("[&<>\"`|':\\\\/]", strings.ReplaceAll(name, "_", " ")), number)
		},
	},
	"canvas": {
		header: []string{"name", "canvas_user_id", "login_id", "email", "group_name"},
		row: func(t team, p person) []string {
			return []string{p.family + ", " + p.given, strconv.Itoa(400 + p.number), fmt.Sprint("s", p.number), p.email(), t.name}
		},
		file: func(t team, attempt int) string {
			p := t.members[len(t.members)-1]
			name := p.family + ", " + p.given
			if t.name != "" {
				name = t.name
			}
			name = withoutAny(`[^\pL\pN_]`, regexp.MustCompile(`_(\d+)_`).ReplaceAllString(strings.ToLower(name), "$1"))
			return fmt.Sprintf("%s%s_%d_%d_bank.zip", name, strings.Repeat("_LATE", t.number%2), 400+p.number, 70000+100*attempt+t.number)
		},
	},
	"gradescope": {
		header: []string{"First Name", "Last Name", "SID", "Email"},
		row:    func(_ team, p person) []string { return []string{p.given, p.family, strconv.Itoa(p.number), p.email()} },
		file:   func(t team, attempt int) string { return fmt.Sprintf("submission_%d/bank.zip", 100*attempt+t.number) },
	},
	"classroom": {
		header: []string{"github_username", "roster_identifier", "student_repository_name", "group_name"},
		row: func(t team, p person) []string {
			return []string{fmt.Sprint("user-", p.number), p.email(), repositoryOf(t), t.name}
		},
		file: func(t team, _ int) string { return repositoryOf(t) + "/" },
	},
}

func (p platform) download(teams []team, attempt int) files {
	download := files{}
	for _, t := range slices.DeleteFunc(slices.Clone(teams), func(t team) bool { return t.work == 0 }) {
		path, work := p.file(t, attempt), workOf(strconv.Itoa(100*attempt+t.work))
		if strings.HasSuffix(path, "/") {
			download = work.Under(path, download)
			continue
		}
		download[path] = work.Zip()
		if !strings.HasPrefix(path, "submission_") {
			continue
		}
		download["submission_metadata.yml"] += filepath.Dir(path) + ":\n  :submitters:\n"
		for _, member := range t.members {
			download["submission_metadata.yml"] += fmt.Sprintf("  - :name: %q\n    :sid: '%d'\n    :email: %s\n", member.name(), member.number, member.email())
		}
	}
	return download
}

// roster is saved as a workbook, or with commas or semicolons.
func (p platform) roster(teams []team, random *rand.Rand) string {
	rows := [][]string{p.header}
	for _, t := range teams {
		for _, member := range t.members {
			rows = append(rows, p.row(t, member))
		}
	}
	var data bytes.Buffer
	w := csv.NewWriter(&data)
	w.Comma = rune(",;x"[random.IntN(3)])
	if w.Comma == 'x' {
		_ = table.WriteWorkbook(&data, rows)
	} else {
		_ = w.WriteAll(rows)
	}
	return data.String()
}

// gradeByContent gives each submission the number in its files as its score, and returns all rows of the folder.
func gradeByContent(t *testing.T, download, roster string, stored *contents) (*scenarios.Class, []row) {
	entries, problems := Roster([]string{download}, false, "out")
	c, class := &Class{Roster: entries, Enrolment: roster, Store: Store{Dir: t.TempDir()}}, &scenarios.Class{}
	for _, err := range []error{problems.Err(), c.readRoster(class), c.identify(class, stored)} {
		if err != nil {
			t.Fatal(err)
		}
	}
	_, rows := claim(entries, stored.rows)
	for _, e := range c.Roster {
		work := c.takeIn(e, tree.At(t.TempDir()))
		if work.Submission == nil {
			t.Fatal(e.Name, work.Unfit)
		}
		content, _ := os.ReadFile(filepath.Join(work.Submission.Dir.String(), "run.sh"))
		score, _ := strconv.ParseFloat(string(content), 64)
		report := scenarios.Report{Submission: e.Name, Provenance: e.handin.Provenance, Score: score, MaxScore: 1000}
		rows = append(rows, row{Graded: scenarios.Graded{Folder: e.Folder, Report: report}})
	}
	c.Store.reconcile(class, rows)
	return class, rows
}

func TestEachPersonGetsTheirOwnGradeOrIsNamed(t *testing.T) {
	for name, p := range platforms {
		graded, named := 0, 0
		for seed := range uint64(30) {
			random := rand.New(rand.NewPCG(seed, 27))
			teams := randomClass(random, seed%3 != 0)
			// The whole class is downloaded twice, and all have handed in again meanwhile.
			dir := files{"roster": p.roster(teams, random), "1.zip": p.download(teams, 1).Zip(), "2.zip": p.download(teams, 2).Zip()}.Folder(t)
			_, rows := gradeByContent(t, filepath.Join(dir, "1.zip"), filepath.Join(dir, "roster"), &contents{})
			class, _ := gradeByContent(t, filepath.Join(dir, "2.zip"), filepath.Join(dir, "roster"), &contents{rows: rows})
			for _, team := range teams {
				for _, member := range team.members {
					s := class.Students[slices.IndexFunc(class.Students, func(s scenarios.Student) bool { return s.Email == member.email() })]
					isNamed := slices.ContainsFunc(class.Problems, func(problem string) bool { return strings.Contains(problem, cmp.Or(team.name, s.Name)+" (") })
					switch {
					case s.Mark.Status == scenarios.NoSubmission && team.work == 0:
					case s.Mark.Status == scenarios.Complete && s.Mark.Score == float64(200+team.work):
						graded++
					case s.Mark.Status != scenarios.Complete && isNamed:
						named++
					default:
						t.Errorf("%s, seed %d: %v of %+v got %+v by %q; %q", name, seed, member, team, s.Mark, s.Submissions, class.Problems)
					}
				}
			}
		}
		if named > graded/5 {
			t.Errorf("%s: %d were graded, and %d left unmatched", name, graded, named)
		}
	}
}

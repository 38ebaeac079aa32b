package grading

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/intake"
	"github.com/boneyard/boneyard/scenarios/grading/internal/lms"
	"github.com/boneyard/boneyard/scenarios/grading/internal/table"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Entry is one submission of a class.
type Entry struct {
	Name string
	// Folder is its name in the output, made safe and unique. In a grading folder it keeps the one that it has.
	Folder string
	handin *lms.Handin
	// original has the download's parts, if staff's copy stands in for them. With isMendRecalled, staff have not named that copy this time.
	original       []intake.Part
	isMendRecalled bool
}

// source says where its files are.
func (e Entry) source() string {
	if len(e.handin.Parts) == 0 {
		return e.handin.Platform + " " + e.handin.ID
	}
	return e.handin.Parts[0].String()
}

// Files lists the folders, archives and patches that it is made from.
func (e Entry) Files() []string {
	paths := slices.Clone(e.handin.Patches)
	for _, part := range slices.Concat(e.handin.Parts, e.original) {
		_, gone := os.Stat(part.Path)
		if gone == nil {
			paths = append(paths, part.Path)
		}
	}
	return paths
}

// numbered is the name for one of several namesakes.
func (e Entry) numbered() string {
	return fmt.Sprintf("%s (%s)", e.handin.Name, cmp.Or(e.handin.ID, "2"))
}

// Roster lists the submissions in some paths, by name. Each is a submission, a folder of them, or a
// platform's bulk download; single says that each is a submission. The output folder is passed over.
func Roster(paths []string, single bool, out string) ([]Entry, textfile.Problems) {
	handins, problems := lms.Find(paths, single, out)
	if single && len(handins) == 1 {
		handins[0].CreditAutograded()
	}
	handins = withLastDownloads(handins, &problems)
	var entries []Entry
	namesakes := map[string]int{}
	for _, h := range handins {
		if h.Platform != "" {
			namesakes[table.Key(h.Name)]++
		}
	}
	for _, h := range handins {
		e := Entry{Name: h.Name, handin: &h}
		switch {
		case namesakes[table.Key(h.Name)] < 2:
		case h.Platform == "":
			problems = append(problems, textfile.Problem{File: e.source(), Cause: "several students have this name", Hint: "add the number that --list shows, as in " + h.Name + " (101)"})
		default:
			e.Name = e.numbered()
		}
		entries = append(entries, e)
	}
	slices.SortStableFunc(entries, func(a, b Entry) int {
		return cmp.Or(cmp.Compare(table.Key(a.Name), table.Key(b.Name)), cmp.Compare(b.handin.Platform, a.handin.Platform))
	})
	entries = withoutRepeats(entries, &problems)
	folders := newFolderNames()
	for i := range entries {
		entries[i].Folder = folders.make(entries[i].Name)
	}
	return entries, problems
}

// withLastDownloads takes a student who is in several downloads from the last that is named. Within one folder nothing
// says which is the last, and one of them may be another student's archive.
func withLastDownloads(handins []lms.Handin, problems *textfile.Problems) (kept []lms.Handin) {
	places := map[[3]string]int{}
	for _, h := range handins {
		key := [3]string{h.Platform, h.ID, h.Name}
		at, isRepeated := places[key]
		if !isRepeated || h.Platform == "" {
			places[key] = len(kept)
			kept = append(kept, h)
			continue
		}
		source, earlier := Entry{handin: &h}.source(), Entry{handin: &kept[at]}.source()
		problem := textfile.Problem{File: source, Warning: true, Cause: "this is graded in place of " + earlier}
		if h.Argument != "" && h.Argument == kept[at].Argument {
			problem = textfile.Problem{File: source, Cause: "this student is also in " + earlier, Hint: "name each download as an argument, the newest last"}
		}
		*problems = append(*problems, problem)
		kept[at] = h
	}
	return kept
}

// withoutRepeats lets a plain submission stand in for a download's of the same name, which is how staff mend one.
func withoutRepeats(entries []Entry, problems *textfile.Problems) (kept []Entry) {
	for _, e := range entries {
		if len(kept) == 0 || table.Key(e.Name) != table.Key(kept[len(kept)-1].Name) {
			kept = append(kept, e)
			continue
		}
		last := &kept[len(kept)-1]
		problem := textfile.Problem{File: e.source(), Cause: "this has the same name as " + last.source(), Hint: "remove or rename one"}
		if last.handin.Platform != "" && e.handin.Platform == "" {
			problem = textfile.Problem{File: e.source(), Warning: true, Cause: "this is graded in place of " + last.source()}
			last.original = append([]intake.Part{}, last.handin.Parts...)
			last.mendWith(e.handin.Parts, "")
		}
		*problems = append(*problems, problem)
	}
	return kept
}

var unsafeInFolder = lazy.MustCompile(`[^\pL\pN._-]+`)

// folderNames holds those that are taken, in lower case, since some file systems know no other.
type folderNames map[string]bool

func newFolderNames() folderNames {
	taken := folderNames{}
	for _, name := range []string{"index.html", "junit.xml", scenarios.ReportFile, "grades.csv", "students.csv", "moodle.csv", "canvas.csv", "verdicts.csv", "summary.md"} {
		taken[name] = true
	}
	return taken
}

func (taken folderNames) make(name string) string {
	base := cmp.Or(strings.TrimLeft(textfile.Shorten(unsafeInFolder.ReplaceAllString(name, "-"), 100), "._-"), "submission")
	folder := base
	for n := 2; taken[strings.ToLower(folder)]; n++ {
		folder = fmt.Sprintf("%s-%d", base, n)
	}
	taken[strings.ToLower(folder)] = true
	return folder
}

// claim gives each entry the row that is its own, with that row's name and folder, or else a folder that
// nobody has had. It returns the rows that no entry has claimed.
func claim(entries []Entry, rows []row) (claimed []Entry, absent []row) {
	claimed = slices.Clone(entries)
	folders, byName, bySender := newFolderNames(), map[string][]int{}, map[[2]string][]int{}
	for place, r := range rows {
		folders[strings.ToLower(r.Folder)] = true
		byName[r.Submission] = append(byName[r.Submission], place)
		sender := [2]string{r.Provenance.Platform, r.Provenance.ID}
		bySender[sender] = append(bySender[sender], place)
	}
	isTaken := map[int]bool{}
	take := func(e *Entry, candidates []int, owns func(Entry, row) bool) {
		at := slices.IndexFunc(candidates, func(place int) bool { return !isTaken[place] && owns(*e, rows[place]) })
		if e.Folder == "" && at >= 0 {
			isTaken[candidates[at]] = true
			e.recall(rows[candidates[at]])
		}
	}
	for i := range claimed {
		e := &claimed[i]
		e.Folder = ""
		e.handin = new(*e.handin)
		if e.handin.Platform != "" {
			take(e, bySender[[2]string{e.handin.Platform, e.handin.ID}], hasSameSender)
		}
	}
	for i := range claimed {
		e := &claimed[i]
		for _, name := range append([]string{e.Name}, e.handin.Aliases...) {
			take(e, byName[name], mayBeTheSame)
		}
	}
	for i := range claimed {
		e := &claimed[i]
		if e.Folder == "" && byName[e.Name] != nil {
			e.Name = e.numbered()
		}
		if e.Folder == "" {
			e.Folder = folders.make(e.Name)
		}
	}
	for place, r := range rows {
		if !isTaken[place] {
			absent = append(absent, r)
		}
	}
	return claimed, absent
}

// hasSameSender looks at the name too for Moodle, which numbers groups and participants alike.
func hasSameSender(e Entry, r row) bool {
	names := []string{e.handin.Name, e.numbered()}
	return e.handin.Platform != scenarios.Moodle || slices.Contains(names, cmp.Or(r.Provenance.Name, r.Submission)) || slices.Contains(e.handin.Aliases, r.Submission)
}

func mayBeTheSame(e Entry, r row) bool {
	return e.handin.Platform == "" || r.Provenance.Platform == ""
}

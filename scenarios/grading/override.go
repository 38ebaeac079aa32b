package grading

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/identity"
	"github.com/boneyard/boneyard/scenarios/grading/internal/marks"
	"github.com/boneyard/boneyard/scenarios/grading/internal/table"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Request is an override as staff have written it. It has a Score, a Change or a scenario to Waive, or else it takes all back.
type Request struct {
	// Name is a student's, a group's or a submission's. With IsGroup it is no student's.
	Name                 string
	IsGroup              bool
	Score, Change, Waive string
	Reason               string

	// isStudent, file and line are set for a row of a table.
	isStudent bool
	file      string
	line      int
}

// ReadRequests reads a table of overrides. A change has a column of its own, since a spreadsheet drops the sign of +1.5.
func ReadRequests(path string) (requests []Request, err error) {
	file, err := table.Open(path)
	if err != nil {
		return nil, err
	}
	fits := func(h table.Header) bool {
		return namesSomeone(h) && h.Has("reason") && h.Has("score", "change", "waive")
	}
	noHeader := textfile.Hintf("start with the line student,group,score,change,waive,reason", "no line names the columns of the overrides")
	err = file.Read(fits, noHeader, func(row table.Row) error {
		m := mentionIn(file, row)
		r := Request{
			Name: m.name, IsGroup: m.scope == identity.OnlyGroup, isStudent: m.scope == identity.OnlyStudent, file: path, line: row.Line,
			Score: row.Number("score"), Change: row.Number("change"), Waive: row.Cell("waive"), Reason: row.Cell("reason"),
		}
		given := slices.DeleteFunc([]string{r.Score, r.Change, r.Waive}, func(cell string) bool { return cell == "" })
		switch {
		case len(given) > 1:
			return textfile.Hintf("give each a row of its own", "the row has more than one of score, change and waive")
		case IsChange(r.Score):
			return textfile.Hintf("put it in the column change", "the score %q has a sign", r.Score)
		case len(given) == 1:
			requests = append(requests, r)
		case r.Reason != "":
			return textfile.Hintf("fill one of them in, or delete the row", "the row has a reason, but no score, change or waive")
		}
		return nil
	})
	return requests, err
}

// IsChange says whether a score has a sign.
func IsChange(score string) bool {
	return strings.IndexAny(strings.TrimSpace(score), "+-−＋") == 0
}

// Override makes all of some decisions, or none. It returns the class, and the names of the students and the submissions that they are for.
func (s Store) Override(requests []Request, by string) (*scenarios.Class, []string, error) {
	before, err := s.loadClass()
	if err != nil {
		return nil, nil, err
	}
	rubric, err := s.rememberedRubric()
	if err != nil {
		return nil, nil, err
	}
	before.Migrate()
	class := *before
	o := overriding{rows: map[string]*row{}, by: by, at: time.Now().UTC()}
	rows := make([]row, len(class.Submissions))
	for i, g := range class.Submissions {
		rows[i].Graded = g
		o.rows[g.Submission] = &rows[i]
		if !filepath.IsLocal(g.Folder) {
			return nil, nil, damaged(scenarios.ReportFile)
		}
	}
	s.staged = map[string]overrides{}
	o.Store, err = s.withLedger(&class, rubric, submissionsOf(rows))
	if err == nil {
		err = o.stageAll(requests)
	}
	if err != nil {
		return nil, nil, err
	}
	// The ledger is made again, for the decisions on single students.
	s, err = s.withLedger(&class, rubric, submissionsOf(rows))
	err = cmp.Or(err, s.republishAll(&class, before, rows, o.touched))
	if err == nil {
		return &class, o.names, nil
	}
	s.staged = nil
	s, _ = s.withLedger(&class, rubric, submissionsOf(rows))
	_ = s.republishAll(&class, before, rows, o.touched)
	return nil, nil, textfile.Hintf("mend that, run boneyard grade to its end if it asks for that, and try again", "no override was made: %v", err)
}

func (s Store) republishAll(class, before *scenarios.Class, rows []row, touched []string) error {
	for i, line := range rows {
		if !slices.Contains(touched, line.Submission) {
			continue
		}
		_, err := s.openRow(line.Folder, line.Graded)
		if err != nil {
			return err
		}
		_, published, err := record{s, line.Folder}.republish(unchanged)
		if err != nil {
			return err
		}
		rows[i] = published
	}
	return s.finish(class, before, rows)
}

// overriding is one command's decisions, while they are checked.
type overriding struct {
	Store
	rows map[string]*row
	by   string
	at   time.Time
	// names are those that the decisions are for, and touched lists the submissions whose reports may change.
	names, touched []string
}

func (o *overriding) stageAll(requests []Request) error {
	var problems textfile.Problems
	for _, r := range requests {
		err := o.stage(r)
		if err != nil && r.file == "" {
			return err
		}
		problems.Add(&textfile.File{Name: r.file}, r.line, err)
	}
	return problems.Err()
}

func (o *overriding) stage(r Request) error {
	if strings.TrimSpace(r.Reason) == "" {
		return textfile.Hintf(`add --reason "...", or fill the column reason`, "an override needs a reason")
	}
	scope := identity.Anyone
	switch {
	case r.IsGroup:
		scope = identity.OnlyGroup
	case r.isStudent && o.ledger.class.Students != nil:
		scope = identity.OnlyStudent
	}
	targets, err := o.ledger.class.Find(r.Name, scope)
	for _, target := range targets {
		err = cmp.Or(err, o.stageFor(target, r))
	}
	return err
}

func (o *overriding) stageFor(target identity.Target, r Request) error {
	decision := scenarios.Override{Reason: strings.TrimSpace(r.Reason), By: o.by, At: o.at}
	name, submissions := target.Submission, []string{target.Submission}
	if target.Student >= 0 {
		student := o.ledger.class.Students[target.Student]
		name, submissions = student.Title(), student.Submissions
		decision.Student = student.Handle()
	}
	var line *row
	if submissions != nil {
		line = o.rows[submissions[0]]
	}
	err := o.fill(&decision, r, line)
	if err != nil {
		return err
	}
	o.names = append(o.names, name)
	o.touched = append(o.touched, submissions...)
	isHersAlone := len(submissions) == 1 && len(o.ledger.class.Owners(submissions[0])) <= 1
	hasPersonal := len(marks.InForce(o.ledger.decisions[target])) > 0
	if target.Student >= 0 && (!isHersAlone || hasPersonal) {
		err = o.add(o.staffPath(personalFile), decision, r.file != "")
	}
	if err == nil && (target.Student < 0 || isHersAlone && (!hasPersonal || decision.IsRemoval())) {
		decision.Student = ""
		err = o.add(record{o.Store, line.Folder}.path(overridesFile), decision, r.file != "")
	}
	return err
}

// add passes over a table's decision that is in force already, so that the table may be read again after it has grown.
func (o *overriding) add(path string, decision scenarios.Override, isFromTable bool) error {
	all, err := o.readOverrides(path)
	var own []scenarios.Override
	for _, earlier := range all.Decisions {
		if earlier.Student == decision.Student {
			own = append(own, earlier)
		}
	}
	isKnown := slices.ContainsFunc(marks.InForce(own), func(earlier scenarios.Override) bool {
		return earlier.Score == decision.Score && earlier.Change == decision.Change && earlier.Waive == decision.Waive && earlier.Reason == decision.Reason
	})
	if !isKnown || !isFromTable {
		all.Decisions = append(slices.Clone(all.Decisions), decision)
		o.staged[path] = all
	}
	return err
}

// fill reads a request's value. The row is nil for a student who has handed nothing in.
func (o *overriding) fill(decision *scenarios.Override, r Request, line *row) (err error) {
	if line == nil && r.Change+r.Waive != "" {
		return textfile.Hintf("set a score instead", "%q has handed nothing in", r.Name)
	}
	if line != nil {
		decision.Digest = line.Digest
	}
	if r.Waive != "" {
		decision.Waive, err = o.findScenario(line, r.Waive)
		return err
	}
	if r.Score+r.Change == "" {
		return nil
	}
	decision.MaxScore = o.maximum(line)
	text, isLess := strings.CutPrefix(strings.NewReplacer("−", "-", "＋", "", "+", "").Replace(strings.TrimSpace(r.Score+r.Change)), "-")
	part, err := parseShare(text, decision.MaxScore)
	points := scenarios.RoundPoints(part * decision.MaxScore)
	switch {
	case decision.MaxScore == 0:
		return textfile.Hintf("grade it again first", "%q has no maximum", r.Name)
	case r.Change == "":
		decision.Score = points
	case points == 0 && err == nil:
		return textfile.Hintf("write such as +1.5 or -10%", "a change of 0 changes nothing")
	case isLess:
		decision.Change = -points
	default:
		decision.Change = points
	}
	return err
}

// maximum is that of a whole grade. Without a row it is the class's.
func (o *overriding) maximum(line *row) (most float64) {
	lines := []*row{line}
	if line == nil {
		lines = slices.Collect(maps.Values(o.rows))
	}
	for _, each := range lines {
		most = max(most, o.ledger.scenariosMark(each.Graded, nil).MaxScore)
	}
	return scenarios.RoundPoints(most + o.ledger.policy.PartsMax())
}

func (o *overriding) findScenario(line *row, name string) (string, error) {
	if line.Grade != nil && o.ledger.rubric == nil {
		return "", textfile.Hintf("run boneyard grade with --rubric once", "an earlier release has scored these grades, and did not keep their rubric")
	}
	var names []string
	for _, result := range line.Scenarios {
		if table.Key(result.Name) == table.Key(name) {
			return result.Name, nil
		}
		names = append(names, result.Name)
	}
	return "", textfile.Hintf("the nearest is "+textfile.Nearest(name, names), "no scenario is called %q", name)
}

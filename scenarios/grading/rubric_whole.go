package grading

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/identity"
	"github.com/boneyard/boneyard/scenarios/grading/internal/marks"
	"github.com/boneyard/boneyard/scenarios/grading/internal/table"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

type lateFile struct {
	Deadline   at[string]            `yaml:"deadline"`
	Zone       at[string]            `yaml:"zone"`
	Penalty    at[string]            `yaml:"penalty"`
	Per        at[string]            `yaml:"per"`
	Grace      at[string]            `yaml:"grace"`
	Limit      at[string]            `yaml:"limit"`
	Extensions map[string]at[string] `yaml:"extensions"`
}

type markedFile struct {
	Sheet string     `yaml:"sheet"`
	Parts []partFile `yaml:"parts"`
}

type partFile struct {
	Name string `yaml:"name"`
	Max  string `yaml:"max"`
}

// mention is a name that staff have written somewhere.
type mention struct {
	name  string
	scope identity.Scope
	where string
}

type extension struct {
	mention
	marks.Extension
}

// sheetRow has the marks of one student or group, by part.
type sheetRow struct {
	mention
	marks map[string]float64
}

func (r *Rubric) setLate(given at[lateFile], problems *textfile.Problems) {
	f, late := given.Value, &marks.Late{}
	check := func(value at[string], err error) { problems.Add(r.file, cmp.Or(value.Line, given.Line), err) }
	if f.Deadline.Value == "" || f.Zone.Value == "" || f.Penalty.Value == "" {
		check(f.Deadline, textfile.Hintf("write them as 2026-05-15 23:59, Europe/Lisbon and 10%", "a late policy needs a deadline, a zone and a penalty"))
		return
	}
	var err error
	late.Zone, err = time.LoadLocation(f.Zone.Value)
	if err != nil || late.Zone == time.Local {
		check(f.Zone, textfile.Hintf("write it as Europe/Lisbon, America/New_York or UTC", "%q is no time zone", f.Zone.Value))
		return
	}
	_, late.Deadline, err = marks.ParseTime(f.Deadline.Value, late.Zone)
	check(f.Deadline, err)
	var amount string
	amount, late.IsPercent = cutPercent(f.Penalty.Value)
	late.Penalty, err = parseNumber(amount)
	check(f.Penalty, err)
	lengthOf := func(value at[string], fallback string) time.Duration {
		length, err := marks.ParseLength(cmp.Or(value.Value, fallback))
		check(value, err)
		return length
	}
	late.Period = max(time.Minute, lengthOf(f.Per, "day"))
	late.Grace = lengthOf(f.Grace, "0 minutes")
	late.Limit = lengthOf(f.Limit, "0 days")
	for _, name := range slices.Sorted(maps.Keys(f.Extensions)) {
		value := f.Extensions[name]
		e := extension{mention: mention{name: name, where: fmt.Sprintf("%s:%d", r.file.Name, value.Line)}}
		e.More, err = marks.ParseLength(value.Value)
		if err != nil {
			_, e.Until, err = marks.ParseTime(value.Value, late.Zone)
		}
		if err != nil || e.More == 0 && e.Until.Before(late.Deadline) {
			check(value, textfile.Hintf("write 2 days, or a time such as 2026-05-17 23:59", "%q is no extension of the deadline", value.Value))
		}
		r.extensions = append(r.extensions, e)
	}
	r.policy.Late = late
}

func (r *Rubric) setMarked(f markedFile) error {
	taken := slices.Concat(groupColumns, studentColumns, []string{""})
	for _, part := range f.Parts {
		most, err := positive(part.Max)
		if err != nil {
			return err
		}
		if slices.Contains(taken, table.Heading(part.Name)) {
			return textfile.Hintf("give each part a name of its own", "the name %q is empty or taken", part.Name)
		}
		taken = append(taken, table.Heading(part.Name))
		r.policy.Parts = append(r.policy.Parts, marks.Part{Name: part.Name, Max: most})
	}
	switch {
	case f.Sheet == "" || f.Parts == nil:
		return textfile.Hintf("write sheet: marks.xlsx, and parts: [{name: Report, max: 4}]", "marked needs a sheet and parts")
	case r.scale <= r.policy.PartsMax():
		return textfile.Hintf("scale is the highest whole grade, such as 20", "the parts leave nothing of the scale for the scenarios")
	}
	_, err := os.Stat(r.beside(f.Sheet))
	if r.source.isFresh && errors.Is(err, fs.ErrNotExist) || !r.source.isFresh && r.source.Tables[f.Sheet] == nil {
		// Nobody has marked anything yet.
		r.source.Tables[f.Sheet] = nil
		return nil
	}
	sheet, err := r.table(f.Sheet)
	if err != nil {
		return err
	}
	return r.readSheet(sheet)
}

// These columns say whom a row of staff's tables is for. The first with a value counts.
var (
	studentColumns = []string{"email", "id", "student", "name"}
	groupColumns   = []string{"group", "submission"}
)

func namesSomeone(h table.Header) bool {
	return h.Has(studentColumns...) || h.Has(groupColumns...)
}

func mentionIn(file table.File, row table.Row) mention {
	where := fmt.Sprintf("%s:%d", file.Name, row.Line)
	if row.Cell(studentColumns...) == "" {
		return mention{name: row.Cell(groupColumns...), scope: identity.OnlyGroup, where: where}
	}
	return mention{name: row.Cell(studentColumns...), scope: identity.OnlyStudent, where: where}
}

// partTitle heads a part's column. A reader takes it with and without the maximum.
func partTitle(part marks.Part) string {
	return fmt.Sprintf("%s (%v)", part.Name, part.Max)
}

func (r *Rubric) readSheet(file table.File) error {
	var names []string
	for _, part := range r.policy.Parts {
		names = append(names, partTitle(part))
	}
	titlesOf := func(part marks.Part) []string {
		return []string{table.Heading(partTitle(part)), table.Heading(part.Name)}
	}
	fits := func(h table.Header) bool {
		return namesSomeone(h) && !slices.ContainsFunc(r.policy.Parts, func(part marks.Part) bool { return !h.Has(titlesOf(part)...) })
	}
	noHeader := textfile.Hintf("boneyard marks writes an empty sheet", "no line has the columns group or student, and %s", textfile.List(names, "and"))
	return file.Read(fits, noHeader, func(row table.Row) error {
		marked := sheetRow{mention: mentionIn(file, row), marks: map[string]float64{}}
		for _, part := range r.policy.Parts {
			text := row.Number(titlesOf(part)...)
			if text == "" || strings.EqualFold(marked.name, "total") {
				continue
			}
			earned, err := parseShare(text, part.Max)
			if err != nil {
				return err
			}
			marked.marks[part.Name] = scenarios.RoundPoints(earned * part.Max)
		}
		if len(marked.marks) > 0 {
			r.sheet = append(r.sheet, marked)
		}
		return nil
	})
}

package yamlform

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/yamlfile"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

type reader struct {
	*assignment.Builder
	file     *textfile.File
	scripts  config.Scripts
	problems textfile.Problems
}

// Read returns a nil scenario if the problems are more than warnings.
func Read(file *textfile.File, scripts config.Scripts) (*scenarios.Scenario, textfile.Problems) {
	var d document
	r := &reader{file: file, scripts: scripts, problems: yamlfile.Decode(file, &d)}
	if r.problems.Err() != nil {
		return nil, r.problems
	}
	a, err := catalog.Find(strings.TrimSpace(d.Assignment.Value))
	if r.problems.Add(file, d.Assignment.Line, err); err != nil {
		return nil, r.problems
	}
	r.Builder = a.NewBuilder()
	s := r.Scenario
	s.Name = cmp.Or(strings.Join(strings.Fields(d.Name), " "), strings.TrimSuffix(filepath.Base(file.Name), filepath.Ext(file.Name)))
	s.Checkpoint, s.Unenforced = d.Checkpoint, d.Unenforced
	each(r, d.Tags, r.tag)
	each(r, d.Servers, r.server)
	if d.Start.Value != "" {
		s.Start, err = config.ParseStart(d.Start.Value)
		r.problems.Add(file, d.Start.Line, err)
	}
	if d.SlotMS.Line > 0 {
		r.problems.Add(file, d.SlotMS.Line, r.SetSlotLength(d.SlotMS.Value))
	}
	each(r, d.Schedule, r.slots)
	each(r, d.Servers, r.lateStart)
	each(r, d.Cuts, r.Cut)
	each(r, d.Waits, func(w wait) error { return r.AddWait(w.Slot, w.Seconds) })
	if d.Order.Value != nil {
		r.problems.Add(file, d.Order.Line, r.SetOrder(d.Order.Value.First))
	}
	each(r, d.Clients, r.client)
	each(r, d.Operations, r.moment)
	each(r, d.Expect, r.expectation)
	if r.problems.Err() == nil {
		_, err = r.Finish()
		r.problems.Add(file, 1, err)
	}
	if r.problems.Sort(); r.problems.Err() != nil {
		return nil, r.problems
	}
	return s, r.problems
}

func each[T any](r *reader, items []at[T], read func(T) error) {
	for _, item := range items {
		if !r.problems.Full() {
			r.problems.Add(r.file, item.Line, read(item.Value))
		}
	}
}

var (
	tagName    = lazy.MustCompile(`^@?([^\s@#]+)$`)
	repetition = lazy.MustCompile(`(?is)^\s*(\d+)\s*(?:x|×|times)\s+(.*)$`)
)

func (r *reader) tag(text string) error {
	match := tagName.FindStringSubmatch(text)
	if match == nil {
		return textfile.Hintf("write one word, such as final or points:3", "%q cannot be a tag", text)
	}
	if _, _, err := assignment.ParsePoints("@" + match[1]); err != nil {
		return err
	}
	if _, err := catalog.Find(match[1]); err == nil {
		return textfile.Hintf("write it after assignment:", "%q names an assignment", text)
	}
	r.AddTag("@" + match[1])
	return assignment.CheckTag("@"+match[1], catalog.All())
}

func (r *reader) server(s server) (err error) {
	address := ""
	if s.Address != "" {
		address, err = config.ParseAddress(strings.TrimSpace(s.Address))
	}
	return cmp.Or(r.AddServer(s.ID, strings.ToLower(strings.TrimSpace(s.Role)), address), err)
}

func (r *reader) lateStart(s server) error {
	if s.StartSlot == 0 {
		return nil
	}
	return r.StartLate(s.ID, s.StartSlot)
}

// ids lets "4, 5" stand for [4, 5].
func ids(items []string) []string {
	return assignment.SplitList(strings.Join(items, ","))
}

func (r *reader) slots(s slots) error {
	span, err := scenarios.ParseSpan(s.Slots, scenarios.MaxSlots)
	if err != nil {
		return err
	}
	state := scenarios.Slot{Frozen: ids(s.Frozen), Crashed: ids(s.Crashed), Suspected: ids(s.Suspected)}
	for _, by := range slices.Sorted(maps.Keys(s.Suspects)) {
		if len(s.Suspects[by]) == 0 {
			return textfile.Hintf("write suspects: {5: [4, 6]}", "server %s suspects nobody", by)
		}
		for _, of := range ids(s.Suspects[by]) {
			state.Suspicions = append(state.Suspicions, scenarios.Suspicion{By: by, Of: of})
		}
	}
	return r.SetSlots(span, state)
}

func (r *reader) block(text string) (block assignment.Block, err error) {
	block.Times = 1
	if match := repetition.FindStringSubmatch(text); match != nil {
		block.Times, _ = strconv.Atoi(match[1])
		text = match[2]
	}
	block.Steps, err = r.Assignment.ParseSteps(text)
	return block, err
}

func (r *reader) client(c client) error {
	added, err := r.AddClient(c.ID, c.Loop)
	switch {
	case err != nil:
		return err
	case (c.Script == "") == (len(c.Steps) == 0):
		return textfile.Hintf("give it one of the two", "client %s needs either steps or a script", added.ID)
	case c.Script != "":
		return r.script(added, c.Script)
	}
	each(r, c.Steps, func(text string) error {
		block, err := r.block(text)
		if err != nil {
			return err
		}
		return r.Extend(added, block)
	})
	return nil
}

func (r *reader) script(c *scenarios.Client, name string) error {
	path, err := config.FindScript(name, r.file.Name, r.scripts.Dir)
	var standIn textfile.Problems
	if err != nil && r.scripts.StandIn != "" {
		path, err = r.scripts.StandIn, nil
		standIn = textfile.Problems{{Warning: true, Cause: "the script " + name + " was not found, so client " + c.ID + " gets " + path}}
	}
	if err != nil {
		return err
	}
	file, err := textfile.Read(path)
	if err != nil {
		return err
	}
	steps, problems := config.ParseScript(file, r.Assignment)
	if problems.Err() == nil {
		if err := r.Extend(c, assignment.Block{Times: 1, Steps: steps}); err != nil {
			return err
		}
	}
	return append(standIn, problems...)
}

func (r *reader) fault(m moment) error {
	f := scenarios.Fault{
		Kind: scenarios.FaultKind(strings.ToLower(m.Fault)), Slots: scenarios.Span{First: m.Slot, Last: cmp.Or(m.Until, m.Slot)},
		From: ids(m.From), To: ids(m.To), Delay: time.Duration(min(m.DelayMS, 1e6)) * time.Millisecond, Count: scenarios.EveryCount,
		Trigger: scenarios.Trigger(strings.ToLower(m.Trigger)), Pick: scenarios.Pick{Name: m.Message, Place: m.Place},
	}
	if m.After != everyCount {
		var err error
		if f.Count, err = strconv.Atoi(cmp.Or(m.After, "0")); err != nil || f.Count < 0 {
			return textfile.Hintf("write a number of messages, or "+everyCount, "the fault cannot come after %q", m.After)
		}
	}
	if m.Client != "" || m.Do != "" || m.AtOnce != nil || m.Slot < 1 || f.Slots.Last < m.Slot || m.DelayMS < 0 {
		return textfile.Hintf("a fault has slot, until, fault, from, to, after, trigger, message, place and delay_ms, and no negative number", "this is not a fault")
	}
	return r.AddFault(f)
}

func (r *reader) moment(m moment) error {
	if m.Fault != "" || m.Until != 0 || m.From != nil || m.To != nil || m.After != "" || m.Trigger != "" || m.DelayMS != 0 || m.Message != "" || m.Place != 0 {
		return r.fault(m)
	}
	operations := m.AtOnce
	if (len(operations) == 0) == (m.Client == "" && m.Do == "") {
		return textfile.Hintf("give it one of the two", "an operation needs either client and do, or at_once")
	} else if len(operations) == 0 {
		operations = []at[operation]{{Value: operation{m.Client, m.Do}}}
	}
	var pinned []assignment.Pinned
	for _, op := range operations {
		block, err := r.block(op.Value.Do)
		switch {
		case err != nil:
			return err
		case len(block.Steps) != 1 || block.Steps[0].IsWait() || block.Times < 1:
			return textfile.Hintf("waits and lists of steps belong under clients", "%q is not one operation", op.Value.Do)
		case block.Times > scenarios.MaxSteps-len(pinned):
			return assignment.ErrTooManySteps
		}
		for range block.Times {
			pinned = append(pinned, assignment.Pinned{Client: op.Value.Client, Request: block.Steps[0].Request})
		}
	}
	return r.Pin(m.Slot, pinned...)
}

func (r *reader) expectation(written expectation) (err error) {
	e := scenarios.Expectation{
		Kind: scenarios.Kind(strings.ToLower(written.Kind)), Premise: written.Premise, Client: written.Client,
		Before: written.Before, Account: written.Account, OneOf: written.OneOf, Subject: written.Subject, Servers: ids(written.Servers),
	}
	e.Clients, e.Least = ids(written.Clients), written.Least
	if written.Most != nil {
		e.Most = *written.Most
	} else if e.Kind == scenarios.Joint || e.Kind == scenarios.MessageBound {
		e.Most = assignment.Unbounded
	}
	if written.Slots != "" {
		if e.Slots, err = scenarios.ParseSpan(written.Slots, scenarios.MaxSlots); err != nil {
			return err
		}
	}
	each(r, written.Rows, func(written map[string]string) error {
		cells := map[string]string{}
		for column, text := range written {
			if column = strings.ToLower(column); column == numberKey {
				column = assignment.NumberColumn
			}
			cells[column] = text
		}
		row, err := r.Assignment.ParseRow(cells)
		e.Rows = append(e.Rows, row)
		return err
	})
	return r.Expect(e)
}

// WarnOf places a problem, or nil, for each expectation of a file's scenario at its line.
func WarnOf(file *textfile.File, each []error) (problems textfile.Problems) {
	var d document
	if yamlfile.Decode(file, &d).Err() != nil {
		return nil
	}
	for i, problem := range each {
		problems.Warn(file, d.Expect[i].Line, problem)
	}
	return problems
}

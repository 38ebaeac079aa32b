package grading

import (
	"context"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/fetch"
	"github.com/boneyard/boneyard/scenarios/grading/internal/intake"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

// inspect unpacks each of the shard's submissions in turn, and runs nothing of it.
func (c *Class) inspect(ctx context.Context, visit func(Entry, intake.Work)) error {
	for place, e := range c.Roster {
		if !c.Shard.Has(place) {
			continue
		}
		dir, err := tree.NewTemp("boneyard-list-")
		if err != nil {
			return err
		}
		visit(e, c.takeIn(e, tree.At(dir)))
		tree.Discard(dir)
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
	}
	return nil
}

// List tells of each submission where it was found, and what would be built or why nothing can be.
// It leaves the grading folder alone.
func (c *Class) List(ctx context.Context, show func(name string, facts []string)) error {
	return c.inspect(ctx, func(e Entry, work intake.Work) {
		facts := []string{"from: " + e.source()}
		if len(e.handin.Parts) > 1 {
			facts[0] += ", and other files"
		}
		show(e.Name, append(facts, c.describe(work)...))
	})
}

func (c *Class) describe(work intake.Work) (facts []string) {
	s := work.Submission
	if s == nil {
		outcome := "incomplete: "
		if work.Unfit.Verdict == scenarios.Fail {
			outcome = "fails: "
		}
		cause, _, _ := strings.Cut(work.Unfit.Detail, "\n")
		return []string{strings.TrimSpace(outcome + work.Unfit.Message + " " + cause + work.Unfit.Hint)}
	}
	facts = []string{"manifest: " + work.Own}
	switch {
	case work.Own != "":
	case work.Manifest == c.Manifest:
		facts[0] += "the course's"
	case work.Draft != "":
		facts[0] += "a draft"
	default:
		facts[0] += "staff's"
	}
	facts = append(facts, work.Notes...)
	if work.OwnProgram != "" {
		facts = append(facts, "held for review: "+work.OwnProgram+" is Boneyard's own program")
	}
	if work.Patch != "" {
		facts = append(facts, "Staff's patch fits.")
	}
	for _, step := range fetch.Plan(s) {
		fact := "fetch: " + strings.Join(step.Command, " ")
		if step.Dir != s.Dir {
			fact += " (in " + step.Dir.From(s.Dir) + ")"
		}
		if !c.Fetch {
			fact += " (only with --fetch)"
		}
		facts = append(facts, fact)
	}
	if s.Build == nil {
		return append(facts, "build: none")
	}
	return append(facts, "build: "+strings.Join(s.Build, " "))
}

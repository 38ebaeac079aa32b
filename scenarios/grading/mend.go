package grading

import (
	"cmp"
	"os"
	"path/filepath"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/intake"
	"github.com/boneyard/boneyard/scenarios/grading/internal/lms"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

// takeInMended is takeIn that keeps to staff's copy of a submission, for as long as the student's own files stay the same.
// It records such a copy in the entry.
func (c *Class) takeInMended(e Entry, dir tree.Path) intake.Work {
	h := e.handin
	if h.Mend == nil {
		return c.takeIn(e, dir)
	}
	remembered := *h.Mend
	if e.original != nil {
		h.Mend.Of = c.digestOfParts(e, e.original)
	}
	if !e.isMendRecalled {
		return c.takeIn(e, dir)
	}
	_, gone := os.Stat(remembered.Path)
	switch {
	case gone == nil && remembered.Of == h.Mend.Of:
		return c.takeIn(e, dir)
	case c.Regrade:
		h.Mend = nil
		h.Parts = e.original
		return c.takeIn(e, dir)
	}
	h.Mend = &remembered
	unfit := scenarios.Errorf(intake.Rule, "Staff's mended copy was graded before, and it is gone or the student's files have changed since.")
	unfit.Hint = "Name the copy beside the download again, or pass --regrade to grade the download as it is."
	return intake.Work{Unfit: unfit}
}

// digestOfParts is "" for files that cannot be unpacked.
func (c *Class) digestOfParts(e Entry, parts []intake.Part) string {
	dir, err := tree.NewTemp("boneyard-list-")
	if err != nil {
		return ""
	}
	defer tree.Discard(dir)
	e.handin = &lms.Handin{Provenance: e.handin.Provenance, Parts: parts}
	return c.takeIn(e, tree.At(dir)).Digest
}

// mendWith has staff's copy stand in for a download's files.
func (e *Entry) mendWith(parts []intake.Part, of string) {
	path, _ := filepath.Abs(parts[0].Path)
	e.handin.Mend = &scenarios.Mend{Path: path, Of: of}
	e.handin.Parts = parts
	e.handin.TextOnly = false
}

// recall gives an entry what its stored row knows of it.
func (e *Entry) recall(stored row) {
	e.Name = stored.Submission
	e.Folder = stored.Folder
	mend := stored.Provenance.Mend
	switch {
	case e.handin.Platform == "" && stored.Provenance.Platform != "":
		e.handin.Provenance = stored.Provenance
		e.handin.NewerThanRoster = false
		e.mendWith(e.handin.Parts, cmp.Or(mend, &scenarios.Mend{Of: stored.Digest}).Of)
	case mend != nil && e.handin.Mend == nil:
		e.original = append([]intake.Part{}, e.handin.Parts...)
		e.isMendRecalled = true
		e.mendWith([]intake.Part{{Path: mend.Path}}, mend.Of)
	}
}

// Package intake brings one submission into a folder of its own, the same whether it came as a folder
// or as an archive, and finds its manifest. Originals are never changed.
package intake

import (
	"errors"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/toolchain"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/sandbox"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Rule is that of the findings here.
const Rule = "submission"

const noManifest = "The submission has no " + runner.ManifestName

// Course is what intake needs to know of one.
type Course struct {
	Terms func(assignment string) (runner.Terms, error)
	// Manifest, if set, is for the submissions that have none.
	Manifest *textfile.File
	// Console says that staff have chosen console mode, and ContractOnly that work for it fails.
	Console, ContractOnly bool
	// OneSender says that a platform has named the student, so that two equal projects are one handed in twice.
	OneSender bool
	// Assignment is the one for which a missing manifest is drafted.
	Assignment *assignment.Assignment
	Staff      Staff
}

// Work is a submission that has been brought in.
type Work struct {
	// Digest is empty if its files could not all be read.
	Digest string
	// Submission is nil if Unfit says why it cannot be run.
	Submission *runner.Submission
	Manifest   *textfile.File
	// Own is the path of its own manifest among its files, if it has one.
	Own   string
	Unfit scenarios.Finding
	// Draft, if set, is the manifest with all that was guessed, for staff to correct. Notes says that in words.
	Draft string
	Notes []string
	// Patch is the text of what staff have changed.
	Patch string
	// OwnProgram names a file that is Boneyard's own executable, if there is one.
	OwnProgram string
}

// Take fills an empty folder.
func (c Course) Take(parts []Part, dir tree.Path) Work {
	w, err := c.take(parts, dir)
	if err != nil {
		return Work{Unfit: explain(err, dir)}
	}
	return w
}

func (c Course) take(parts []Part, dir tree.Path) (w Work, err error) {
	u := unpacker{dir: dir}
	for _, part := range parts {
		err = u.add(part, ".")
		if err != nil {
			return w, err
		}
	}
	err = u.openNested(c.Manifest != nil)
	if err != nil {
		return w, err
	}
	loose := setAsideLoneManifest(dir)
	if loose != nil {
		c.Manifest, w.Own = loose, loose.Name
		err = u.openNested(true)
	}
	if err == nil {
		err = u.makeLinks()
	}
	if err != nil {
		return w, err
	}
	w.Patch, err = c.Staff.patch(dir)
	if err != nil {
		return Work{Unfit: doubt("Without the patch, the submission is graded as it is.", "Staff's patch could not be applied: %s.", inOneLine(err))}, nil
	}
	w.Digest, err = dir.Digest()
	if err != nil {
		return w, err
	}
	c.settleManifest(dir, u.manifests(), &w)
	if w.Submission == nil {
		return w, nil
	}
	switch {
	case w.Submission.Console == nil || c.Console:
	case c.ContractOnly && w.Own != "":
		return Work{Digest: w.Digest, Unfit: scenarios.Failf(Rule, "The submission asks for console mode, and this course needs the gRPC contract.")}, nil
	default:
		return Work{Digest: w.Digest, Unfit: needsConsole()}, nil
	}
	w.OwnProgram = sandbox.FindBoneyard(dir)
	mendCase(w.Submission.Dir, w.Submission.Commands())
	return w, mend(dir, toolchain.ShellScripts(w.Submission.Dir, w.Submission.Commands()))
}

// needsConsole leaves the choice to staff, since console mode has fewer scenarios.
func needsConsole() scenarios.Finding {
	return doubt("Pass --console to grade the whole class in that mode, or --contract-only to give such work 0.",
		"The submission can only be run in console mode, and staff have not chosen that.")
}

func explain(err error, dir tree.Path) scenarios.Finding {
	cause := strings.ReplaceAll(err.Error(), dir.String()+string(filepath.Separator), "")
	if errors.As(err, new(tree.Refusal)) {
		return scenarios.Failf(Rule, "The submission is refused: %s.", cause)
	}
	finding := scenarios.Errorf(Rule, "The submission could not be read: %s.", cause)
	finding.Hint = "Download it again. If it is still unreadable, put its files in a folder with the submission's name and pass that folder to grade too, or set its grade with boneyard override."
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		finding.Hint = "Make room in the temporary folder, or name another with TMPDIR."
	}
	return finding
}

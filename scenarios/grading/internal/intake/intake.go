// Package intake brings one submission into a folder of its own, the same whether it came as a folder
// or as an archive, and finds its manifest. Originals are never changed.
package intake

import (
	"errors"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Rule is that of the findings here.
const Rule = "submission"

// NoManifest starts the message for source that has none.
const NoManifest = "The submission has no " + runner.ManifestName

// Course is what intake needs to know of one.
type Course struct {
	Terms func(assignment string) (runner.Terms, error)
	// Manifest, if set, is for the submissions that have none.
	Manifest     *textfile.File
	ContractOnly bool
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
}

// Take fills an empty folder.
func (c Course) Take(parts []Part, dir string) Work {
	var w Work
	err := c.unpack(parts, dir)
	if err == nil {
		w.Digest, err = tree.Digest(dir)
	}
	if err == nil {
		c.findManifest(dir, &w)
	}
	if w.Submission != nil {
		err = mend(dir, shellScripts(w.Submission.Dir, commandsOf(w.Submission)))
	}
	if err != nil {
		return Work{Unfit: explain(err, dir)}
	}
	return w
}

func (c Course) unpack(parts []Part, dir string) error {
	u := unpacker{dir: dir}
	for _, part := range parts {
		err := u.add(part, ".")
		if err != nil {
			return err
		}
	}
	err := u.openNested(c.Manifest != nil)
	if err != nil {
		return err
	}
	return u.makeLinks()
}

func explain(err error, dir string) scenarios.Finding {
	cause := strings.ReplaceAll(err.Error(), dir+string(filepath.Separator), "")
	if errors.As(err, new(tree.Refusal)) {
		return scenarios.Failf(Rule, "The submission is refused: %s.", cause)
	}
	finding := scenarios.Errorf(Rule, "The submission could not be read: %s.", cause)
	finding.Hint = "Download it again. If it is still unreadable, put a folder with its files in its place, or set its grade with boneyard override."
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		finding.Hint = "Make room in the temporary folder, or name another with TMPDIR."
	}
	return finding
}

func commandsOf(s *runner.Submission) [][]string {
	return append(slices.Collect(maps.Values(s.Run)), s.Build, s.Fetch)
}

func (c Course) findManifest(dir string, w *Work) {
	found := survey(dir, nil)
	switch manifests := withoutCopies(dir, found.manifests); {
	case len(manifests) > 1:
		w.Unfit = scenarios.Errorf(Rule, "The submission has more than one manifest: %s.", textfile.List(manifests, "and"))
		w.Unfit.Hint = "Remove all but the one that is to be graded. If these are several students, name this as an argument of its own."
	case len(manifests) == 1:
		c.readOwn(dir, manifests[0], w)
		// A file that only resembles a manifest may be something else.
		if w.Unfit.Detail != "" && c.Manifest != nil && !strings.EqualFold(path.Base(w.Own), runner.ManifestName) {
			c.useDefault(dir, w)
		}
	case c.Manifest != nil:
		c.useDefault(dir, w)
	case found.hasSource:
		w.Unfit = scenarios.Failf(Rule, NoManifest+".")
	default:
		w.Unfit = scenarios.Failf(Rule, "The submission has no source, and no %s.", runner.ManifestName)
	}
}

// withoutCopies drops the manifests of a project that was handed in twice.
func withoutCopies(dir string, manifests []string) []string {
	if len(manifests) < 2 {
		return manifests
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(manifests, func(manifest string) bool {
		digest, _ := tree.Digest(filepath.Join(dir, path.Dir(manifest)))
		text, _ := start(filepath.Join(dir, manifest), textfile.MaxSize)
		repeated := seen[digest+string(text)]
		seen[digest+string(text)] = true
		return repeated
	})
}

func (c Course) readOwn(dir, name string, w *Work) {
	w.Own = name
	var err error
	w.Manifest, err = readWithin(dir, name)
	if err == nil {
		w.Submission, err = runner.ParseSubmission(w.Manifest, filepath.Join(dir, path.Dir(name)), c.Terms)
	}
	switch {
	case err != nil:
		w.Submission, w.Unfit = nil, scenarios.Failf(Rule, "The submission's %s is wrong.", path.Base(name))
		w.Unfit.Detail = err.Error()
	case w.Submission.Console != nil && c.ContractOnly:
		w.Submission, w.Unfit = nil, scenarios.Failf(Rule, "The submission asks for console mode, and this course needs the gRPC contract.")
	}
}

// readWithin follows no link out of a folder: it could lead to a hidden feature, which an error would quote.
func readWithin(dir, name string) (*textfile.File, error) {
	file, err := os.OpenInRoot(dir, name)
	if err != nil {
		return nil, err
	}
	_ = file.Close()
	data, err := start(filepath.Join(dir, name), textfile.MaxSize+1)
	if err != nil {
		return nil, err
	}
	return textfile.Decode(path.Base(name), data)
}

func (c Course) useDefault(dir string, w *Work) {
	s, err := runner.ParseSubmission(c.Manifest, dir, c.Terms)
	if err != nil {
		w.Unfit = scenarios.Errorf(Rule, "The course's manifest is wrong: %v.", err)
		return
	}
	var named []string
	for _, word := range slices.Concat(commandsOf(s)...) {
		first, _, _ := strings.Cut(filepath.ToSlash(filepath.Clean(word)), "/")
		named = append(named, first)
	}
	s.Dir = unwrap(s.Dir, named)
	*w = Work{Digest: w.Digest, Submission: s, Manifest: c.Manifest}
}

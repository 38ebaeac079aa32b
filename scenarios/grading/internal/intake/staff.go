package intake

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/boneyard/boneyard/scenarios/grading/internal/draft"
	"github.com/boneyard/boneyard/scenarios/grading/internal/patch"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Staff is what staff keep for one submission. Each path may be "", or name no file.
type Staff struct {
	// Manifest is where the drafted manifest is kept, and may have been edited.
	Manifest string
	Patches  []string
}

// The first line of a draft has the digest of the rest, which shows whether staff have edited it.
const (
	draftMark  = "# Draft %.6x of Boneyard. Correct it and grade again; delete it to get a new one.\n"
	editedHint = "Correct that file, or delete it to get a new draft."
)

func marked(text string) string {
	return fmt.Sprintf(draftMark, sha256.Sum256([]byte(text))) + text
}

// edited returns staff's version of the manifest, or nil if they have left the draft as it was.
func (s Staff) edited() (*textfile.File, error) {
	_, err := os.Lstat(s.Manifest)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	file, err := textfile.ReadUpTo(s.Manifest, runner.MaxManifestBytes)
	if err != nil {
		return nil, err
	}
	_, rest, _ := strings.Cut(file.Text, "\n")
	if file.Text == marked(rest) {
		return nil, nil
	}
	file.Name = runner.ManifestName
	return file, nil
}

// patch applies the patches, and returns their text.
func (s Staff) patch(dir tree.Path) (text string, err error) {
	for _, name := range s.Patches {
		// A patch quotes the student's lines, in her encoding.
		location, _ := filepath.EvalSymlinks(name)
		file, err := tree.At(filepath.Dir(location)).Join(filepath.Base(location)).Text(textfile.MaxSize)
		if err != nil {
			return "", textfile.Unreadable(name, err)
		}
		err = patch.Apply(file, unwrap(dir, nil))
		if err != nil {
			return "", err
		}
		text += file.Text
	}
	return text, nil
}

// settleManifest puts staff's edited manifest first, then the submission's own, the course's, and a draft.
func (c Course) settleManifest(dir tree.Path, manifests []string, w *Work) {
	c.findManifest(dir, manifests, w)
	home := unwrap(dir, nil)
	if w.Submission != nil {
		home = w.Submission.Dir
	}
	file, err := c.Staff.edited()
	switch {
	case err != nil || file != nil:
		c.useEdited(file, err, home, w)
	case w.Submission == nil && manifests == nil && c.Manifest == nil && !c.ContractOnly:
		c.useDraft(home, w)
	case w.Submission != nil && w.Submission.Calls == nil && (w.Submission.Console == nil || w.Submission.Console.Calls == nil):
		terms, _ := c.Terms(w.Submission.Assignment)
		guessed := draft.Draft{Text: w.Manifest.Text}.WithCalls(w.Submission.GuessedCalls(terms), terms.Operations)
		if guessed.Guesses != nil {
			w.Draft, w.Notes = marked(guessed.Text), guessed.Guesses
		}
	}
}

func (c Course) useEdited(file *textfile.File, err error, home tree.Path, w *Work) {
	if err == nil {
		w.Submission, err = runner.ParseSubmission(file, home, c.Terms)
	}
	w.Manifest, w.Own, w.Notes = file, "", []string{"Staff have written or corrected its manifest."}
	if err != nil {
		w.Submission, w.Unfit = nil, doubt(editedHint, "The %s that staff keep beside its results is wrong.", runner.ManifestName)
		w.Unfit.Detail = err.Error()
	}
}

func (c Course) useDraft(home tree.Path, w *Work) {
	drafted, err := draft.Write(home, c.Assignment)
	if errors.Is(err, draft.ErrUnlike) {
		return
	}
	if !c.Console {
		w.Unfit = needsConsole()
		return
	}
	if drafted.Text != "" {
		w.Draft, w.Notes = marked(drafted.Text), drafted.Guesses
	}
	w.Manifest = &textfile.File{Name: runner.ManifestName, Text: w.Draft}
	if err == nil {
		w.Submission, err = runner.ParseSubmission(w.Manifest, home, c.Terms)
	}
	if err != nil {
		w.Submission = nil
		w.Unfit = doubt("A "+runner.ManifestName+" in its folder among the results is used as its manifest.", "No manifest could be drafted for the submission: %s.", inOneLine(err))
	}
}

func inOneLine(err error) string {
	return strings.ReplaceAll(strings.Join(strings.Fields(err.Error()), " "), " hint: ", "; ")
}

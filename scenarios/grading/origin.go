package grading

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/intake"
	"github.com/boneyard/boneyard/scenarios/grading/internal/lms"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	// originFile is in a submission's staff folder, and courseFile in that of the class.
	originFile = "origin.json"
	courseFile = "_course.json"
)

// course lists the files that student code could not see when the class was graded.
type course struct {
	Format int      `json:"format"`
	Files  []string `json:"files"`
}

func (s Store) keepCourse(files []string) error {
	return writeJSON(s.staffPath(courseFile), course{Format: 1, Files: whole(files...)})
}

// Sources name the course's files as the command line does, but with whole paths.
type Sources struct {
	Features            []string
	Scripts, Assignment string
}

// Origin has all that it takes to run one submission again as it was graded.
type Origin struct {
	Format int `json:"format"`
	Sources
	Settings
	Fetch bool
	// MirrorCount is all that is kept of them, since any part of an address may be a token.
	MirrorCount  int
	User         string
	Exposed, Env []string

	Name, Digest, Platform string
	Parts                  []originPart
	Patches                []string
	Manifest               *textfile.File
	OnConsoles             bool

	record record
}

type originPart struct {
	Path, Member, As string
}

func whole(paths ...string) (absolute []string) {
	for _, path := range paths {
		path, _ = filepath.Abs(path)
		absolute = append(absolute, path)
	}
	return absolute
}

func (a *attempt) keepOrigin(e Entry) error {
	o := Origin{
		Format: 1, Sources: a.Sources, Settings: a.Settings, Fetch: a.Fetch, User: a.Sandbox.User,
		MirrorCount: len(a.Mirrors), Exposed: whole(a.Sandbox.Exposed...), Env: a.Sandbox.Env,
		Name: e.Name, Digest: a.work.Digest, Platform: e.handin.Platform, Patches: whole(e.handin.Patches...), Manifest: a.Manifest,
		OnConsoles: a.work.Submission.Console != nil,
	}
	for _, part := range e.handin.Parts {
		o.Parts = append(o.Parts, originPart{Path: whole(part.Path)[0], Member: part.Member, As: part.As})
	}
	return writeJSON(a.record.path(originFile), o)
}

func (r record) origin() (*Origin, error) {
	o := &Origin{record: r}
	return o, readJSON(r.path(originFile), o, &o.Format)
}

// OpenOrigin takes a student's folder in a grading folder, or the staff's copy of that.
func OpenOrigin(dir string) (*Origin, error) {
	out, folder := filepath.Split(whole(dir)[0])
	if filepath.Base(out) == scenarios.StaffFolder {
		out = filepath.Dir(filepath.Clean(out))
	}
	o, err := record{Store{Dir: out}, folder}.origin()
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) {
		return nil, textfile.Hintf("only staff can use this, where the class was graded; a student runs the other command on the page",
			"%s is not the folder of a submission that has been run", dir)
	}
	return o, err
}

// Files lists those that student code must not see, whichever features are run now.
func (o *Origin) Files() []string {
	var kept course
	// A folder of merged shards has no such list.
	_ = readJSON(o.record.store.staffPath(courseFile), &kept, &kept.Format)
	paths := append([]string{o.record.store.Dir}, kept.Files...)
	for _, part := range o.Parts {
		paths = append(paths, part.Path)
	}
	for _, path := range append(slices.Clone(o.Features), o.Scripts) {
		if filepath.IsAbs(path) {
			paths = append(paths, path)
		}
	}
	return paths
}

// TakeIn unpacks the submission again, with staff's mends. It says whether its files have changed since. Discard must follow.
func (o *Origin) TakeIn(assignment string) (submission *runner.Submission, hasChanged bool, discard func(), err error) {
	dir, err := tree.NewTemp("boneyard-graded-")
	if err != nil {
		return nil, false, nil, err
	}
	handin := &lms.Handin{Provenance: scenarios.Provenance{Platform: o.Platform}, Patches: o.Patches}
	for _, part := range o.Parts {
		handin.Parts = append(handin.Parts, intake.Part{Path: part.Path, Member: part.Member, As: part.As})
	}
	c := &Class{Settings: o.Settings, Assignment: assignment, Manifest: o.Manifest, Store: o.record.store}
	work := c.takeIn(Entry{Name: o.Name, Folder: o.record.folder, handin: handin}, tree.At(dir))
	if work.Submission == nil {
		tree.Discard(dir)
		return nil, false, nil, textfile.Hintf("put it back where it was graded from, or grade the class again", "%s", work.Unfit.Message)
	}
	work.Submission.Name = o.Name
	return work.Submission, work.Digest != o.Digest, func() { tree.Discard(dir) }, nil
}

// withCommands gives each result the commands that run it again from the grading folder, wherever they are typed.
func (r record) withCommands(results []scenarios.Result) []scenarios.Result {
	o, err := r.origin()
	if err != nil {
		return results
	}
	flags := append([]string{"--graded", whole(filepath.Join(r.store.Dir, r.folder))[0], "--sandbox"}, o.flags()...)
	results = slices.Clone(results)
	for i := range results {
		result := &results[i]
		if result.Repeat == nil {
			continue
		}
		chosen := slices.Concat(flags, []string{"--name", result.Name})
		if result.Found != nil {
			chosen = slices.Concat(whole(r.path(result.Found.File)), flags)
		}
		if result.RepeatAtHome == nil {
			result.RepeatAtHome = result.Repeat
		}
		result.Repeat = slices.Concat([]string{"boneyard", "test"}, chosen)
		if result.FailsIn == 0 || o.OnConsoles {
			continue
		}
		if result.Found == nil {
			chosen = append(chosen, "--line", strconv.Itoa(result.Line))
		}
		result.Replay = slices.Concat([]string{"boneyard", "puppet"}, chosen, []string{"--before", strconv.Itoa(result.FailsIn)})
		if result.SweepCount != nil {
			result.Replay = append(result.Replay, "--count", strconv.Itoa(*result.SweepCount))
		}
	}
	return results
}

// flags spells out the settings that test has too.
func (s Settings) flags() (flags []string) {
	if s.Options.Patience != runner.DefaultPatience {
		flags = append(flags, "--patience", s.Options.Patience.String())
	}
	return flags
}

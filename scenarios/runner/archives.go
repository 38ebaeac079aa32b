package runner

import (
	"context"
	"runtime"
	"sync"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/toolchain"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

// maxArchiveBytes is ten times that of a server with gRPC.
const maxArchiveBytes = 200 << 20

// archiveFolders holds the names of all runners' folders, for Finish.
var archiveFolders sync.Map

func discardArchives() {
	for folder := range archiveFolders.Range {
		archiveFolders.Delete(folder)
		tree.Discard(folder.(string))
	}
}

// FillArchives plays a scenario only so that its JVMs write their class archives, which later servers of those roles start from.
// It does nothing if no role needs that. Nothing else is kept of the run, so no scenario learns anything from another.
func (r *Runner) FillArchives(ctx context.Context, s *scenarios.Scenario, driver Driver, translator *calls.Translator) {
	r.archiving.Lock()
	defer r.archiving.Unlock()
	isNeeded := false
	for _, server := range s.Servers {
		isNew := !r.tried[server.Role] && !r.Submission.lent[server.Role] && runtime.GOOS == "linux"
		isNeeded = isNeeded || isNew && toolchain.StartsJava(r.Submission.Dir, [][]string{r.Submission.Run[server.Role]})
		r.tried[server.Role] = true
	}
	if isNeeded {
		r.Run(ctx, s, driver, Settings{Rank: -1, Hasty: true, Translator: translator, fillsArchives: true})
	}
}

// chooseArchive has the first server of a role write one, since that mostly leads, and so loads the most classes.
func (r *run) chooseArchive(s *server) {
	kept, isKept := r.archives.Load(s.Role)
	switch {
	case isKept:
		folder := kept.(tree.Path)
		s.files.Show(folder.String())
		s.archive.Read = folder.Join(toolchain.ClassArchive).String()
	case r.settings.fillsArchives && r.scenario.Group(s.Role)[0] == s.ID:
		s.archive.Write = s.dir.Join(toolchain.ClassArchive).String()
	}
}

// keepArchives gives up quietly, since a server starts without one too.
func (r *run) keepArchives(ctx context.Context) {
	var all sync.WaitGroup
	for _, s := range r.servers {
		if s.archive.Write != "" && alive(s) {
			all.Go(func() { r.keepArchive(ctx, s) })
		}
	}
	all.Wait()
}

func (r *run) keepArchive(ctx context.Context, s *server) {
	s.killed.Store(true)
	patient, cancel := process.WithPatience(ctx, r.patience, s.process.Load)
	defer cancel()
	if !s.process.AskToEnd(patient, "java") {
		return
	}
	written, err := s.dir.Join(toolchain.ClassArchive).Open()
	if err != nil {
		return
	}
	defer func() { _ = written.Close() }()
	info, err := written.Stat()
	if err != nil || info.Size() == 0 || info.Size() > maxArchiveBytes {
		return
	}
	// No server may write to the copy.
	folder, err := tree.NewTemp(FolderPrefix)
	if err != nil {
		return
	}
	archiveFolders.Store(folder, true)
	if tree.At(folder).Join(toolchain.ClassArchive).Create(written, false) == nil {
		r.archives.Store(s.Role, tree.At(folder))
	}
}

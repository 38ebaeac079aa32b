package reports

import (
	"errors"
	"os"
	"path/filepath"
	"sync"
	"syscall"

	"github.com/gofrs/flock"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const otherOut = "name a new or an empty folder with --out"

// Claim takes a folder for results of some kind, if it is new, empty or Boneyard's own. It holds the folder's lock until release is called.
func Claim(dir string, kind Kind) (release func(), err error) {
	err = checkOut(dir, kind)
	if err != nil {
		return nil, err
	}
	err = os.MkdirAll(dir, 0o777)
	if err != nil {
		return nil, textfile.Hintf(otherOut, "cannot make the folder for the results: %v", err)
	}
	release, err = Lock(dir)
	if err != nil {
		return nil, err
	}
	// Another command may have filled it meanwhile.
	err = checkOut(dir, kind)
	if err == nil && markedKind(dir) != kind {
		err = textfile.WriteString(filepath.Join(dir, markFile), string(kind)+"\n")
	}
	if err != nil {
		release()
		return nil, err
	}
	return release, nil
}

func checkOut(dir string, kind Kind) error {
	grading := GradingFolderAround(dir)
	switch {
	case grading != "" && grading != Physical(dir):
		return textfile.Hintf(otherOut, "%s lies within the grading folder %s, which only grade, merge and override may change", dir, grading)
	case grading != "" && kind != GradingFolder:
		return textfile.Hintf(otherOut, "%s is a grading folder, which only grade, merge and override may change", dir)
	case KindOf(dir) == foreignFolder:
		return textfile.Hintf(otherOut, "%s has files that Boneyard did not write, and the results could replace them", dir)
	}
	return nil
}

// locked holds the folders whose locks this process has. A course's test binary may run one suite after another, and end none.
var locked sync.Map

// Lock keeps other commands from writing to a folder that is Boneyard's, and removes what one that was killed has left half written.
func Lock(dir string) (release func(), err error) {
	dir = Physical(dir)
	_, isOurs := locked.Load(dir)
	if isOurs {
		return func() {}, nil
	}
	lock := flock.New(filepath.Join(dir, scenarios.LockFile), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	isTaken, err := lock.TryLock()
	switch {
	case errors.Is(err, errors.ErrUnsupported), errors.Is(err, syscall.ENOLCK):
		// A file system without locks goes unguarded.
	case err != nil:
		return nil, textfile.Hintf("check that you may write there, or "+otherOut, "cannot lock the folder for the results: %v", err)
	case !isTaken:
		return nil, textfile.Hintf("wait for it, or give this command an --out of its own", "another Boneyard is writing to %s", dir)
	}
	locked.Store(dir, lock)
	removeUnfinished(dir)
	return func() {
		locked.Delete(dir)
		_ = lock.Unlock()
	}, nil
}

// removeUnfinished passes over the folders within that have locks of their own.
func removeUnfinished(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if entry.Type().IsRegular() && textfile.IsUnfinished(entry.Name()) {
			_ = os.Remove(path)
		}
		if !entry.IsDir() {
			continue
		}
		_, hasNoLock := os.Stat(filepath.Join(path, scenarios.LockFile))
		if hasNoLock != nil {
			removeUnfinished(path)
		}
	}
}

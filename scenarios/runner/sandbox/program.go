package sandbox

import (
	"bytes"
	"cmp"
	"errors"
	"io/fs"
	"os"
	"runtime"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Boneyard's executable carries the references, so a submission that could run it would need no code of its own.

// ownProgram leads to a process's executable even if its folder is closed.
const ownProgram = "/proc/self/exe"

// programMark is in the names of functions that every build of the command has, also a course's own and one that
// was stripped. It is joined at run time, so that no other program gets it by importing this package.
var programMark = []byte(strings.Join([]string{"boneyard", "cmd", "boneyard", "cli."}, "/"))

// leastProgramBytes is far below the size of any such build.
const leastProgramBytes = 4 << 20

// Install copies the running executable into a folder that every user may pass through, and returns its path.
func (s *Sandbox) Install(scratch string) (string, error) {
	self, err := os.Executable()
	if err != nil {
		return "", err
	}
	source, err := os.Open(self)
	if err != nil {
		return "", err
	}
	defer func() { _ = source.Close() }()
	program := tree.At(scratch).Join("program", "boneyard")
	if runtime.GOOS == "windows" {
		program.Name += ".exe"
	}
	folderMode, programMode := fs.FileMode(0o711), fs.FileMode(0o755)
	if s.hidesByAccount() {
		// The processes of a file that cannot be read are closed to their own user.
		folderMode, programMode = 0o700, 0o711
	}
	err = cmp.Or(program.Parent().MkdirAll(), program.Parent().Chmod(folderMode), program.Create(source, true), program.Chmod(programMode))
	if err != nil {
		return "", textfile.Hintf("make room in the temporary folder, or name another with TMPDIR", "%v", err)
	}
	return program.String(), tree.CheckRuns(program)
}

// FindBoneyard gives the name of a file below a folder that is, or has in it, Boneyard's executable, or "".
func FindBoneyard(dir tree.Path) (name string) {
	_ = dir.Walk(func(file tree.Path, info fs.FileInfo) error {
		if info.Size() < leastProgramBytes || !hasMark(file.Open) {
			return nil
		}
		name = file.From(dir)
		return fs.SkipAll
	})
	return name
}

func hasMark(open func() (*os.File, error)) bool {
	file, err := open()
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	window := make([]byte, 1<<20)
	for start := int64(0); err == nil && start < tree.MaxBytes; start += int64(len(window) - len(programMark)) {
		var size int
		size, err = file.ReadAt(window, start)
		if bytes.Contains(window[:size], programMark) {
			return true
		}
	}
	return false
}

type programKey struct {
	size, changed int64
}

// Inspect looks at a server of the submission that is ready. It finds Boneyard behind it, however that was packed or
// fetched, unless staff have put that copy there.
func (j *Jail) Inspect(server *process.Process) error {
	if j == nil {
		return nil
	}
	installed, _ := process.ProgramAt(ownProgram)
	programs, isClosed := server.Programs()
	if isClosed && j.sandbox.Off {
		return (&evidence.Halt{Kind: evidence.OwnProgram}).Err()
	}
	for _, program := range programs {
		isStaffs := program.Changed.Before(installed.Changed) && (j.sandbox.Off || j.sandbox.exposes(program.Path))
		if !isStaffs && j.mayBeBoneyard(program) {
			return (&evidence.Halt{Kind: evidence.OwnProgram, Subject: program.Path}).Err()
		}
	}
	return nil
}

func (j *Jail) mayBeBoneyard(program process.Program) bool {
	j.mu.Lock()
	defer j.mu.Unlock()
	key := programKey{size: program.Size, changed: program.Changed.UnixNano()}
	_, isKnown := j.isBoneyard[key]
	if !isKnown {
		j.isBoneyard[key] = program.Size >= leastProgramBytes && (isUnreadable(program) || hasMark(program.Open))
	}
	return j.isBoneyard[key]
}

func isUnreadable(program process.Program) bool {
	file, err := program.Open()
	if err == nil {
		_ = file.Close()
	}
	return errors.Is(err, fs.ErrPermission)
}

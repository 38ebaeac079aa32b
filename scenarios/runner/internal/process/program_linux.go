package process

import (
	"errors"
	"io/fs"
	"os"
	"strings"
	"syscall"
	"time"

	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"golang.org/x/sys/unix"
)

// Programs lists those of the command and its descendants. isClosed says that one of these lets nobody look at it.
func (p *Process) Programs() (programs []Program, isClosed bool) {
	for _, dir := range p.descendantsNow() {
		program, err := ProgramAt(dir + "/exe")
		isClosed = isClosed || errors.Is(err, fs.ErrPermission)
		if err == nil {
			programs = append(append(programs, program), mappedPrograms(dir)...)
		}
	}
	return programs, isClosed
}

// mappedPrograms finds those that a loader has started, which is then the process's own program.
func mappedPrograms(dir string) (programs []Program) {
	const permissionsField, maxMapsBytes = 1, 4 << 20
	maps, _ := tree.At(dir).Join("maps").Head(maxMapsBytes)
	for line := range strings.Lines(string(maps)) {
		fields, path, isFile := strings.Cut(strings.TrimSuffix(line, "\n"), " /")
		if !isFile || !strings.Contains(strings.Fields(fields)[permissionsField], "x") {
			continue
		}
		file := tree.At(dir + "/root").Join(path)
		info, err := file.Stat()
		if err == nil {
			changed := info.Sys().(*syscall.Stat_t).Ctim
			programs = append(programs, Program{Path: "/" + path, Size: info.Size(), Changed: time.Unix(changed.Unix()), Open: file.Open})
		}
	}
	return programs
}

// ProgramAt describes the file behind a link such as /proc/self/exe.
func ProgramAt(link string) (Program, error) {
	var stat unix.Stat_t
	path, err := os.Readlink(link)
	if err == nil {
		err = unix.Stat(link, &stat)
	}
	open := func() (*os.File, error) { return os.Open(link) }
	return Program{Path: path, Size: stat.Size, Changed: time.Unix(stat.Ctim.Unix()), Open: open}, err
}

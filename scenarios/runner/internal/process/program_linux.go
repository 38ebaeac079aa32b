package process

import (
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// Programs lists those of the command and its descendants.
func (p *Process) Programs() (programs []Program) {
	for _, dir := range p.descendantsNow() {
		program, err := ProgramAt(dir + "/exe")
		if err == nil {
			programs = append(programs, program)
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
	return Program{Path: path, Link: link, Size: stat.Size, Changed: time.Unix(stat.Ctim.Unix())}, err
}

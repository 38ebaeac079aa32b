package process

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"syscall"
)

func explain(program string, err error) string {
	_, missing := os.Stat(program)
	switch {
	case errors.Is(err, exec.ErrNotFound) && missing == nil, errors.Is(err, exec.ErrDot):
		return fmt.Sprintf("%s is not on PATH; write ./%[1]s for the file in the submission's folder", program)
	case errors.Is(err, exec.ErrNotFound):
		return program + " is not installed, or not on PATH"
	case errors.Is(err, fs.ErrPermission):
		return fmt.Sprintf("%s may not be executed; run chmod +x on it, or name its interpreter first", program)
	case errors.Is(err, fs.ErrNotExist) && missing == nil:
		return program + " names an interpreter that does not exist; check its #! line, and that its lines do not end in CRLF"
	case errors.Is(err, fs.ErrNotExist):
		return program + " does not exist; check the path, and that the build makes it"
	case errors.Is(err, syscall.ENOEXEC):
		return program + " is not a program for this machine; a script needs a #! line"
	}
	return err.Error()
}

package process

import (
	"context"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// AskToEnd sends SIGTERM to the command's processes that have some name. It reports whether there were any, and all have ended in time.
func (p *Process) AskToEnd(ctx context.Context, name string) bool {
	isNamed := func(dir string) bool { return strings.TrimSpace(string(readSmall(dir+"/comm"))) == name }
	asked := slices.DeleteFunc(slices.Clone(p.descendantsNow()), func(dir string) bool { return !isNamed(dir) })
	for _, dir := range asked {
		pid, _ := strconv.Atoi(filepath.Base(dir))
		_ = syscall.Kill(pid, syscall.SIGTERM)
	}
	for slices.ContainsFunc(asked, isNamed) {
		if Sleep(ctx, 10*time.Millisecond) != nil {
			return false
		}
	}
	return len(asked) > 0
}

package launcher

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

// typedMark comes before a line that was typed into the stand-in for cmd.exe.
const typedMark = "/typed"

var (
	windowsShells = []string{"cmd.exe", "cmd", "CMD.exe", "CMD.EXE", "Cmd.exe", "start", "powershell.exe", "powershell", "wt.exe", "wt"}
	terminals     = []string{
		"gnome-terminal", "kgx", "konsole", "xterm", "x-terminal-emulator", "xfce4-terminal", "mate-terminal", "tilix", "terminator", "alacritty", "kitty",
	}
)

// The trial reads a Windows shell's arguments as it starts, so the stand-in only has to turn typed lines into starts.
const windowsShell = `#!/bin/sh
case "$*" in "" | /[kKqQ])
  while IFS= read -r line || [ -n "$line" ]; do "$0" ` + typedMark + ` "$line" </dev/null; done
esac
`

const terminal = `#!/bin/sh
while [ $# -gt 0 ]; do
  case "$1" in
    -- | -e | -x | --command | --execute) shift; break ;;
    --command=*) set -- "${1#*=}"; break ;;
    --working-directory=* | --workdir=*) cd "${1#*=}" ;;
    --working-directory | --workdir) shift; cd "$1" ;;
    --title | -t | -T | -title | --geometry | -geometry) shift ;;
    -*) ;;
    *) break ;;
  esac
  shift
done
if [ $# = 1 ]; then set -- sh -c "$1"; fi
"$@" </dev/null &
`

// Everything is built already, and the network is not there for a restore.
const dotnetTool = `#!/bin/sh
case "$1" in build | clean | restore | publish) exit 0 ;; esac
PATH=${PATH#*:} exec dotnet "$@"
`

const pythonTool = `#!/bin/sh
exec python3 "$@"
`

// WriteTools makes a folder of stand-ins, to be the first on the launcher's PATH. It returns their paths.
func WriteTools(dir tree.Path) (paths []string, err error) {
	scripts := map[string]string{"dotnet": dotnetTool, "dotnet.exe": dotnetTool, "py": pythonTool, "python": pythonTool, "python.exe": pythonTool}
	for _, name := range windowsShells {
		scripts[name] = windowsShell
	}
	for _, name := range terminals {
		scripts[name] = terminal
	}
	err = dir.MkdirAll()
	for _, name := range slices.Sorted(maps.Keys(scripts)) {
		paths = append(paths, dir.Join(name).String())
		err = errors.Join(err, dir.Join(name).Create(strings.NewReader(scripts[name]), true))
	}
	if err != nil {
		return nil, err
	}
	return paths, tree.CheckRuns(dir.Join("dotnet"))
}

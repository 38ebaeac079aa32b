package toolchain

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

// laptopCores is the number of processors that servers are told of, on a machine with fewer. Runtimes size their pools of
// threads by it, and a server that blocks some of those has worked on its author's laptop.
const laptopCores = 16

// pythonFolder holds pythonSettings, which Python imports as it starts. Before 3.13 no variable can say this.
const (
	pythonFolder   = ".python"
	pythonSettings = `import os
import sys

_cores = int(os.environ.get("PYTHON_CPU_COUNT", "0").replace("default", "0"))
if _cores:
    os.cpu_count = lambda: _cores

# The machine or the submission may have a module of this name too.
_own = sys.modules.pop(__name__)
sys.path[:] = [folder for folder in sys.path if folder != os.path.dirname(__file__)]
try:
    import sitecustomize
except ImportError:
    sys.modules[__name__] = _own
`
)

// WritePoolSettings puts what PoolEnvironment names into a process's own folder.
func WritePoolSettings(own tree.Path) error {
	return own.Join(pythonFolder).Join("sitecustomize.py").Write(pythonSettings)
}

// PoolEnvironment gives the pools of .NET, Java and Python a laptop's threads. Those of Go and Node do not depend on the
// processors. A variable that is set already wins, and so does an option or a call in the submission.
func PoolEnvironment(own tree.Path, cores int, getenv func(string) string) (pairs []string) {
	if cores >= laptopCores {
		return nil
	}
	told := strconv.Itoa(laptopCores)
	unlessSet := func(name, value string) {
		pairs = append(pairs, name+"="+cmp.Or(getenv(name), value))
	}
	before := func(name, value, separator string) {
		pairs = append(pairs, name+"="+strings.TrimSuffix(value+separator+getenv(name), separator))
	}
	unlessSet("DOTNET_PROCESSOR_COUNT", told)
	// Threads that spin for work would take the few real processors from those that have some.
	unlessSet("DOTNET_ThreadPool_UnfairSemaphoreSpinLimit", "0")
	// The threads of the collector and the compiler only compute, so they keep to the real number.
	before("JAVA_TOOL_OPTIONS", fmt.Sprintf("-XX:ActiveProcessorCount=%s -XX:ParallelGCThreads=%d -XX:CICompilerCount=2", told, cores), " ")
	unlessSet("PYTHON_CPU_COUNT", told)
	before("PYTHONPATH", own.Join(pythonFolder).String(), string(filepath.ListSeparator))
	return pairs
}

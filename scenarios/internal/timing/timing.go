// Package timing tells the failures that a slow machine could cause from those that a history proves.
package timing

import (
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
)

// Killed is the rule for a process that something else than the scenario has killed.
const Killed = "killed"

// NotImplemented begins the detail of an answer that is missing because no server has the method. More time cannot mend that.
const NotImplemented = "Every server that could be reached says that it does not have the method."

// lateRules are broken by something that comes late, or that lands in another slot than was meant.
var lateRules = []string{"due", "start", "control", "frozen", "expectation"}

// Explains says whether slowness alone could have led to a failure.
func Explains(f scenarios.Finding) bool {
	return f.Verdict == scenarios.Fail && slices.Contains(lateRules, f.Rule) && !strings.HasPrefix(f.Detail, NotImplemented)
}

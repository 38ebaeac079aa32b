package runner

import (
	"runtime"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/runner/internal/isolation"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

// GainNetworks may start this program again, so that it can give servers the networks that they have under the grader.
// Call it before anything is written or started.
func GainNetworks() {
	isolation.GainNetworks()
}

// needsOwnNetworks says that the servers may rely on addresses which are the same for all.
func (r *run) needsOwnNetworks() bool {
	isFixed := func(port int) bool { return port > 0 }
	return r.layout.Addressing != hosting.Listed || slices.ContainsFunc(r.layout.Fixed, isFixed) || len(r.Submission.Ports) > 0
}

// canHaveOwnNetworks is for a run outside the sandbox. A server that a person starts could not be in one.
func (r *run) canHaveOwnNetworks() bool {
	isLeftOut := func(s scenarios.Server) bool { return r.settings.Attendant != nil && r.settings.Attendant.Starts(s.ID) }
	return r.Jail == nil && !slices.ContainsFunc(r.scenario.Servers, isLeftOut) && isolation.CanMakeNetworks()
}

// shortfalls lists what this system could not do for the run, and the grader's would.
func (r *run) shortfalls() (all []scenarios.Shortfall) {
	s := r.scenario
	isFreeze := func(f scenarios.Fault) bool { return f.Kind == scenarios.Freeze }
	hasFrozen := func(slot scenarios.Slot) bool { return len(slot.Frozen) > 0 }
	if !process.CanSuspend && !r.layout.FreezesItself && (slices.ContainsFunc(s.Faults, isFreeze) || slices.ContainsFunc(s.Schedule, hasFrozen)) {
		all = append(all, scenarios.CannotStop)
	}
	own := slices.DeleteFunc(slices.Clone(s.Servers), func(server scenarios.Server) bool { return r.Submission.lent[server.Role] })
	if len(own) > 1 && !r.hasOwnNetworks && r.Jail == nil && (runtime.GOOS != "linux" || r.needsOwnNetworks()) {
		all = append(all, scenarios.CannotIsolate)
	}
	return all
}

package runner

import (
	"context"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

// spinWindow is how long a thread must run without sleeping to count as spinning.
const spinWindow = 100 * time.Millisecond

// measureHang must come before the servers are stopped.
func (r *run) measureHang(ctx context.Context, halt *evidence.Halt) (hang evidence.Hang) {
	if halt == nil || halt.Waited == 0 {
		return hang
	}
	if halt.Is(evidence.NotListening) || halt.Is(evidence.NoControl) {
		hang.AtStart = !slices.ContainsFunc(r.servers, func(s *server) bool { return s.Role == halt.Process.Role && alive(s) })
	}
	slot, _ := r.recorder.CurrentSlot()
	if !hang.AtStart && slot == 0 {
		// That may have been a race.
		return hang
	}
	var spinners process.Spinners
	spinners.Demote(r.processes())
	_ = process.Sleep(ctx, spinWindow)
	count, _ := spinners.Demote(r.processes())
	hang.Spins = count > 0
	return hang
}

// startPatience is short if a calm start has had all the time that any run gets, in vain.
func (r *run) startPatience() time.Duration {
	if r.settings.Hang.AtStart {
		return startFactor * r.patience / hastyFraction
	}
	return startFactor * r.patience
}

// watchSpinners has a busy loop count as waiting, if the calm start has hung in one. So its processor time is paid only once.
func (r *run) watchSpinners(ctx context.Context) {
	var spinners process.Spinners
	for r.settings.Hang.Spins && process.Sleep(ctx, spinWindow) == nil {
		slot, _ := r.recorder.CurrentSlot()
		if r.settings.Hang.AtStart || slot > 0 {
			count, _ := spinners.Demote(r.processes())
			r.isSpinning.Store(count > 0)
		}
	}
}

// favourOneStarter lets one server use up its time first, where several have long been computing in a calm start. Each has only its own
// processor time counted, so this changes only when the run ends.
func (r *run) favourOneStarter(ctx context.Context) {
	const lookEvery = time.Second
	var spinners process.Spinners
	for r.settings.IsCalmStart && process.Sleep(ctx, lookEvery) == nil {
		slot, _ := r.recorder.CurrentSlot()
		if slot > 0 {
			return
		}
		heavy := slices.DeleteFunc(r.processes(), func(p *process.Process) bool {
			load := p.Load()
			return !load.Busy || load.CPU < r.Patience/2
		})
		spinners.Demote(heavy[min(1, len(heavy)):])
	}
}

// loadOf takes a server for idle while its run has a busy loop that is known to lead nowhere.
func (r *run) loadOf(p *process.Process) process.Load {
	if r.isSpinning.Load() {
		return process.Load{}
	}
	return p.Load()
}

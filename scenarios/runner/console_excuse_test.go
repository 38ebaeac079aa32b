package runner

import (
	"errors"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
)

func TestAKernelWithoutWindowsPathsHoldsTheGrade(t *testing.T) {
	defer func(original func() error) { interceptable = original }(interceptable)
	failure := scenarios.Failf("start", "Server 1 ended.")
	for lacking, want := range map[error]scenarios.Verdict{nil: scenarios.Fail, errors.New("no seccomp"): scenarios.Error} {
		interceptable = func() error { return lacking }
		got := excuse(&failure, nil)
		if got.Verdict != want {
			t.Errorf("with %v: %+v", lacking, got)
		}
	}
}

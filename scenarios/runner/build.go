package runner

import (
	"cmp"
	"context"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/runner/internal/intercept"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

// DefaultBuildTime is how long a build may take.
const DefaultBuildTime = 10 * time.Minute

// Prepare runs the build command, if there is one. It returns why the submission cannot be run.
func (s *Submission) Prepare(ctx context.Context, options Options) []scenarios.Finding {
	if len(s.Build) == 0 {
		return nil
	}
	if s.Console != nil {
		return s.buildAsOnWindows(ctx, options)
	}
	findings := s.build(ctx, options, nil, nil)
	if findings == nil || findings[0].Rule != "build" || !missesFile.MatchString(findings[0].Detail+s.BuildLog()) {
		return findings
	}
	// Links in another case can mislead a build that was written on Linux, so they come second.
	again := s.buildWithWindowsPaths(ctx, options, nil)
	if again == nil {
		return nil
	}
	return findings
}

// build runs the command once, with some more variables.
func (s *Submission) build(ctx context.Context, options Options, env []string, handle intercept.Handler) []scenarios.Finding {
	building, abort := context.WithCancelCause(ctx)
	defer abort(nil)
	output := newOutput(func() int { return 0 })
	output.onFlood = func() {
		abort(stop{scenarios.Failf("limit", "The build printed more than %s.", floodSize)})
	}
	build, err := options.Jail.Build().Start(process.Spec{
		Command: s.Build, Dir: s.Dir.String(), Env: append(inherited(), env...), Output: output, Intercept: handle,
	})
	if err != nil {
		return []scenarios.Finding{scenarios.Errorf("harness", "The build could not be started: %v.", err)}
	}
	defer build.Stop()
	s.built = cmp.Or(s.built, output)
	go options.guard(building, abort, func() []*process.Process { return []*process.Process{build} })
	limit := cmp.Or(options.BuildTime, DefaultBuildTime)
	patient, cancel := withPatience(building, limit, build.Load)
	defer cancel()
	var finding scenarios.Finding
	select {
	case <-build.Done():
		if build.Exit().Success {
			return nil
		}
		finding = scenarios.Failf("build", "The build failed: %s.", build.Exit().Text)
		if build.Exit().Killed {
			finding = killedFinding("The build", build.Exit())
		}
	case <-patient.Done():
		finding = scenarios.Failf("build", "The build did not end within %v.", limit)
		if building.Err() != nil {
			finding = *explainHalt(ctx, context.Cause(building))
		}
	}
	finding.Detail = describeProcess(s.Build, output)
	if strings.Contains(finding.Detail, "No module named 'grpc") {
		finding.Hint = "The Python that the build used needs gRPC. Install it with: python3 -m pip install grpcio grpcio-tools"
	}
	return []scenarios.Finding{finding}
}

// BuildLog is the start and the end of what the first build printed.
func (s *Submission) BuildLog() string {
	if s.built == nil {
		return ""
	}
	var log strings.Builder
	for _, line := range s.built.lines() {
		log.WriteString(line.Text + "\n")
	}
	return log.String()
}

package runner

import (
	"cmp"
	"context"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/toolchain"
	"github.com/boneyard/boneyard/scenarios/runner/internal/intercept"
)

var (
	missesFile   = lazy.MustCompile(`(?i)no such file|not (be )?found|not exist|(cannot|can't|could not|unable to) (find|open|read|stat|cd)|ENOENT|no rule to make`)
	compileError = lazy.MustCompile(`error CS\d+`)
	toolError    = lazy.MustCompile(`error (MSB|NU|NETSDK)\d+|error CS(0006|2001|0234|0246)`)
)

func (s *Submission) buildWithWindowsPaths(ctx context.Context, options Options, env []string) []scenarios.Finding {
	folder := &intercept.WindowsFolder{Root: s.Dir, Shows: options.Jail.Shows}
	// A link that stayed would show a folder's files twice to the next build.
	defer folder.Undo()
	return s.build(ctx, options, env, withWindowsPaths(folder))
}

// buildAsOnWindows builds a submission that was written for the students' own machines, and for an older .NET.
func (s *Submission) buildAsOnWindows(ctx context.Context, options Options) []scenarios.Finding {
	if toolchain.HasDotnetProjects(s.Dir) {
		targets := s.Dir.Join(toolchain.DotnetTargetsFile)
		err := cmp.Or(targets.Remove(), targets.Write(toolchain.DotnetTargets))
		if err != nil {
			return []scenarios.Finding{scenarios.Errorf("harness", "The build could not be prepared: %v.", err)}
		}
		defer func() { _ = targets.Remove() }()
	}
	findings := s.buildWithWindowsPaths(ctx, options, toolchain.DotnetBuildEnvironment(s.Dir, false))
	retargeted := findings != nil && toolchain.MissesDotnetFramework.MatchString(findings[0].Detail+s.BuildLog())
	if retargeted {
		s.built = nil
		findings = s.buildWithWindowsPaths(ctx, options, toolchain.DotnetBuildEnvironment(s.Dir, true))
	}
	if findings == nil {
		return nil
	}
	finding, log := excuse(&findings[0], nil), findings[0].Detail+s.BuildLog()
	isOwnMistake := compileError.MatchString(log) && !toolError.MatchString(log)
	if finding.Verdict == scenarios.Fail && s.Console.Drafted && !isOwnMistake {
		finding.Verdict = scenarios.Error
		finding.Hint = "The build command is a guess. Pass --fetch if it needs packages. Else correct the drafted submission.yaml, or keep a patch beside the submission."
	}
	return []scenarios.Finding{*finding}
}

//go:build linux

package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
)

// example copies a solution of Boney Bank, and gives its folder.
func (b *bench) example(language string) (string, error) {
	dir, err := os.MkdirTemp(b.dir, "example-")
	dir = filepath.Join(dir, language)
	examples := filepath.Join(b.root, "system/examples")
	err = errors.Join(err, os.CopyFS(dir, os.DirFS(filepath.Join(examples, language))))
	if language == "csharp" {
		err = errors.Join(err, os.CopyFS(filepath.Join(dir, "Grpc"), os.DirFS(filepath.Join(examples, "existing/csharp-grpc"))))
	}
	return dir, err
}

// compare gives a row for a figure of both builds, of which less is better.
func (b *bench) compare(work, format string, target float64, measure func(boneyard string) (float64, error)) error {
	ours, err := measure(b.boneyard)
	if err != nil {
		return err
	}
	if b.other == "" {
		row(work, fmt.Sprintf(format, ours), "", "", false)
		return nil
	}
	theirs, err := measure(b.other)
	if err == nil {
		row(work, fmt.Sprintf(format+", or %.2f", ours, ours/theirs), "the other build: "+fmt.Sprintf(format, theirs), fmt.Sprintf("%.2f", target), ours <= target*theirs)
	}
	return err
}

// python gives both builds the same program and the same features, all of which must pass.
func (b *bench) python() error {
	return b.compare("The Boney Bank suite on the Python example", "%.0f s", 0.5, func(boneyard string) (float64, error) {
		dir, err := b.example("python")
		if err != nil {
			return 0, err
		}
		c, err := b.watch(nil, boneyard, "test", filepath.Join(b.root, "features/boneybank"), "--submission", dir, "--out", dir+"-report")
		return c.seconds, err
	})
}

// buildLine matches what a manifest needs only until it is built.
var buildLine = regexp.MustCompile(`(?m)^(build|java):.*$`)

// starts takes the difference between a long and a short suite, so that what is done once for a submission does not count.
func (b *bench) starts() error {
	const more = 30
	const scenario = "Scenario: S%d\nGiven 1 Boney server\nWhen in slot 1 client 7 proposes 2 for slot 1\nThen no rule is broken\n"
	feature := "Feature: F\n" + fmt.Sprintf(scenario, 0)
	err := b.write("short.feature", feature)
	for i := range more {
		feature += fmt.Sprintf(scenario, i+1)
	}
	err = errors.Join(err, b.write("long.feature", feature))
	for _, language := range []string{"java", "csharp"} {
		dir, uncopied := b.example(language)
		_, unbuilt := b.watch(nil, b.boneyard, "test", "short.feature", "--submission", dir)
		manifest, unread := os.ReadFile(filepath.Join(dir, "submission.yaml"))
		built := buildLine.ReplaceAllString(string(manifest), "")
		err = errors.Join(err, uncopied, unbuilt, unread, os.WriteFile(filepath.Join(dir, "submission.yaml"), []byte(built), 0o644))
		if err != nil {
			return err
		}
		err = b.compare("CPU to start a server of the `"+language+"` example and get its first answer", "%.2f s", 0.5, func(boneyard string) (float64, error) {
			out, _ := os.MkdirTemp(b.dir, "report-")
			short, first := b.watch(nil, boneyard, "test", "short.feature", "--submission", dir, "--out", out)
			long, second := b.watch(nil, boneyard, "test", "long.feature", "--submission", dir, "--out", out)
			return (long.cpuSeconds - short.cpuSeconds) / more, errors.Join(first, second)
		})
	}
	return err
}

package vet

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// StampOf is the file that says of an assignment in YAML that it has passed. It is "" for any other.
func StampOf(a *assignment.Assignment) string {
	if a.Contract == nil || a.Contract.Path == "" {
		return ""
	}
	return strings.TrimSuffix(a.Contract.Path, filepath.Ext(a.Contract.Path)) + ".vetted"
}

func digestOf(a *assignment.Assignment) string {
	return fmt.Sprintf("%x", sha256.Sum256(a.Contract.Source))
}

// Stamp notes that an assignment has passed as it is now.
func Stamp(a *assignment.Assignment) error {
	if StampOf(a) == "" {
		return nil
	}
	return textfile.WriteString(StampOf(a), "# boneyard vet has passed the assignment that has this digest.\n"+digestOf(a)+"\n")
}

// Warning is nil unless an assignment has not passed since its YAML, its script or its .proto files changed.
func Warning(a *assignment.Assignment) textfile.Problems {
	if StampOf(a) == "" {
		return nil
	}
	stamp, err := textfile.Read(StampOf(a))
	if err == nil && strings.Contains(stamp.Text, digestOf(a)) {
		return nil
	}
	return textfile.Problems{{
		File: a.Contract.Path, Warning: true, Cause: "the assignment has not passed its check in its present form, so its grades may be wrong",
		Hint: "run: " + textfile.ShellLine([]string{"boneyard", "vet", "--assignment", a.Contract.Path, "--submission", "SOLUTION"}),
	}}
}

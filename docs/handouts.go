// Package docs holds the pages that are handed to students.
package docs

import "embed"

// Handouts has NAME.md for each built-in assignment, and the pages that those need most.
//
//go:embed boneybank.md dadtkv.md chimera.md commit.md vsync.md glossary.md submissions.md
//go:embed student.md installing.md features.md reports.md runs.md exploring.md
var Handouts embed.FS

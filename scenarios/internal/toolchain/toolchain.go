// Package toolchain knows the runtimes that submissions use: how to tell them, the smallest right program of each, and
// what they print when the machine lacks something.
package toolchain

import (
	"cmp"
	"fmt"
	"regexp"
	"runtime"

	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

// Toolchain is a program with which submissions are built or run.
type Toolchain struct {
	// Program is its name on the PATH, and Source says where to get it.
	Program, Source string
	// names matches the programs that need it.
	names string
	// control builds and starts the smallest right program with "$0", in an empty folder. It prints a version first.
	control string
	// withGRPC, if set, is what doctor runs in its place, since every submission needs that too.
	withGRPC string
}

// All has a row for each. Doctor checks those that have a Source.
var All = []Toolchain{
	{
		Program: "go", names: "go", Source: "Install Go in /usr/local/go, and put its bin on PATH.",
		control: `"$0" version && echo 'package main; func main() {}' >control.go && "$0" run control.go`,
	},
	{
		Program: "python3", names: `python[\d.]*`, Source: "Install python3-grpcio (1.32 or later), python3-grpc-tools and python3-setuptools.",
		control: `"$0" -c 'import asyncio, sys, threading; print(sys.version); threading.Thread().start()'`,
		withGRPC: `"$0" -c 'import grpc.aio; print("grpcio", grpc.__version__)' && echo 'syntax = "proto3"; message M {}' >control.proto &&
			"$0" -m grpc_tools.protoc -I. --python_out=. --grpc_python_out=. control.proto && "$0" -c 'import control_pb2'`,
	},
	{Program: "node", names: "node", Source: "Install nodejs.", control: `"$0" -p process.version`},
	{Program: "npm", names: "npm", Source: "Install npm.", control: `"$0" --version`},
	{Program: "java", names: "java", Source: "Install default-jdk-headless.", control: `"$0" -version`},
	{
		Program: "javac", names: "javac", Source: "Install default-jdk-headless.",
		control: `"$0" -version && echo 'class Control {}' >Control.java && "$0" Control.java`,
	},
	{
		Program: "mvn", names: "mvn", Source: "Install maven.",
		control: `version=$("$0" --batch-mode --version) && echo "$version" | grep -o 'Maven [0-9.]*'`,
	},
	{Program: "dotnet", names: "dotnet", Source: "Install the .NET SDK.", control: `"$0" --version`},
	{Program: "gradle", names: "gradle", control: `"$0" --version`},
	{Program: "cc", names: `g?cc|g\+\+|clang(\+\+)?`, control: `echo 'int main() { return 0; }' >control.c && "$0" control.c && ./a.out`},
	{Program: "cargo", names: "cargo", control: `"$0" --version && echo 'fn main() {}' >control.rs && rustc control.rs && ./control`},
}

// inEmptyFolder is a control by itself, of the shell and the temporary folder.
const inEmptyFolder = `dir=$(mktemp -d) && trap 'rm -rf "$dir"' EXIT && cd "$dir" && head -c 1000000 /dev/zero >filler && `

// Named finds the toolchain of a program, which may be given by its path.
func Named(program string) (t Toolchain, isKnown bool) {
	for _, t := range All {
		if regexp.MustCompile(`^(/.*/)?(` + t.names + `)$`).MatchString(program) {
			return t, true
		}
	}
	return t, false
}

// Checkup is the command with which doctor tries a program of the toolchain. The zero Toolchain only looks for it.
func (t Toolchain) Checkup(program string) []string {
	return []string{"/bin/sh", "-c", inEmptyFolder + cmp.Or(t.withGRPC, t.control, `command -v "$0"`), program}
}

// commandWord matches a word that a shell would run, if it is bare or absolute.
const commandWord = `(?m)(?:^|[;&|(]|\s-c\s|\b(?:exec|then|do|env|time|nohup)\s)\s*(?:\w+=\S*\s+)*["']?((?:/[\w./+-]*/)?(?:%s))["']?(?:\s|$)`

// Controls gives a command for each toolchain that some commands or their scripts use. One that is not installed
// passes, since a script may only have looked for it.
func Controls(dir tree.Path, commands [][]string) [][]string {
	if runtime.GOOS == "windows" {
		return nil
	}
	text := textOf(dir, commands)
	controls := [][]string{{"/bin/sh", "-c", inEmptyFolder + ":"}}
	for _, t := range All {
		match := regexp.MustCompile(fmt.Sprintf(commandWord, t.names)).FindStringSubmatch(text)
		if match != nil {
			controls = append(controls, []string{"/bin/sh", "-c", `command -v "$0" >/dev/null || exit 0; ` + inEmptyFolder + t.control, match[1]})
		}
	}
	return controls
}

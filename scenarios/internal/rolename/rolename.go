// Package rolename guesses from the name of a program or a project which part it plays.
package rolename

import (
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
)

// The parts that are no server's.
const (
	Launcher = "launcher"
	Client   = "client"
)

// signs is in the order in which to try them: a BankClient is a client, and a BoneyBank is the whole project.
var signs = []struct {
	role    string
	pattern *lazy.Regexp
}{
	{Client, lazy.MustCompile(`(?i)client|customer|teller`)},
	{"lm", lazy.MustCompile(`(?i)leas(e|ing)|paxos|(^|[^a-z])lm(server|[^a-z]|$)|lmanager`)},
	{"tm", lazy.MustCompile(`(?i)transac|(^|[^a-z])t[mx](server|manager|[^a-z]|$)|tmanager`)},
	{Launcher, lazy.MustCompile(`(?i)launch|puppet|master|start|management|admin|boot|runner|spawn|orchestr|initiali[sz]er|(process|system)[_ -]?manager`)},
	{"bank", lazy.MustCompile(`(?i)bank`)},
	{"boney", lazy.MustCompile(`(?i)boney|paxos`)},
}

// Guess gives one of some roles, or "". It reads a command or a path from its end, since the
// folders above are named after the whole project.
func Guess(name string, roles []string) string {
	parts := strings.FieldsFunc(name, func(r rune) bool { return strings.ContainsRune(`/\ `, r) })
	for _, part := range slices.Backward(parts) {
		part = wholeProject.ReplaceAllString(part, "")
		for _, sign := range signs {
			if slices.Contains(roles, sign.role) && sign.pattern.MatchString(part) {
				return sign.role
			}
		}
	}
	return ""
}

var wholeProject = lazy.MustCompile(`(?i)boney[._-]?bank`)

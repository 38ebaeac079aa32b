package runner

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/yamlfile"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// ClientRole is the role of a console submission's own clients.
const ClientRole = evidence.ClientRole

// A manifest may give these groups a fixed value, for the lines that say nothing of them.
const (
	OpGroup   = "op"
	RoleGroup = "role"
)

// Console says how to run a submission that follows a config by the wall clock, and how to read it.
type Console struct {
	// Config, Script and WorkDir are paths in the submission's folder. Script may have {id}.
	Config, Script, WorkDir string
	// ClientLine is a client's P line, with placeholders.
	ClientLine string
	// Account, if set, is written in scripts for the default account.
	Account    string
	SlotLength time.Duration
	// Startup is the time from starting the servers to T.
	Startup time.Duration
	// ClientsWait says that the clients wait for T themselves. Otherwise they are started at T.
	ClientsWait bool
	// CourseSlot is the length of the slots in which a miss must come again.
	CourseSlot time.Duration
	// OtherConfigs are further places for the same config.
	OtherConfigs []string
	// Launcher, if set, is the command that starts the processes for which Run has none.
	Launcher []string
	Dialect  Dialect
	// Calls holds the operations that the manifest describes. The others are guessed.
	Calls calls.Given
	// Drafted says that Boneyard wrote the manifest.
	Drafted bool

	// hasPairs says that its F lines list who suspects whom.
	hasPairs bool
	patterns []replyPattern
}

// HasPatterns says whether the clients' lines can be read.
func (c *Console) HasPatterns() bool {
	return c.patterns != nil
}

// CanOmitSlots says whether AlwaysSuspicions is still to be tried. It changes nothing but the F lines of DADTKV.
func (c *Console) CanOmitSlots() bool {
	return !c.Dialect.AlwaysSuspicions && c.hasPairs
}

type replyPattern struct {
	*regexp.Regexp
	fixed scenarios.Fields
}

// Match returns the groups of the first pattern that a line matches, or nil.
func (c *Console) Match(line string) scenarios.Fields {
	for _, pattern := range c.patterns {
		match := pattern.FindStringSubmatch(line)
		if match == nil {
			continue
		}
		fields := scenarios.Fields{OpGroup: pattern.fixed[OpGroup], RoleGroup: pattern.fixed[RoleGroup]}
		for i, name := range pattern.SubexpNames() {
			if name != "" && match[i] != "" {
				fields[name] = strings.TrimSpace(match[i])
			}
		}
		return fields
	}
	return nil
}

type consoleManifest struct {
	Config           []yamlfile.Located[string]        `yaml:"config"`
	Script           yamlfile.Located[string]          `yaml:"script"`
	WorkDir          yamlfile.Located[string]          `yaml:"workdir"`
	ClientLine       yamlfile.Located[string]          `yaml:"client_line"`
	Account          string                            `yaml:"account"`
	SlotMS           yamlfile.Located[int]             `yaml:"slot_ms"`
	StartupMS        yamlfile.Located[int]             `yaml:"startup_ms"`
	ClientsWait      bool                              `yaml:"clients_wait"`
	Replies          []yamlfile.Located[replyManifest] `yaml:"replies"`
	CourseSlotMS     yamlfile.Located[int]             `yaml:"course_slot_ms"`
	BareAddresses    bool                              `yaml:"bare_addresses"`
	ClientStates     bool                              `yaml:"client_states"`
	AlwaysSuspicions bool                              `yaml:"always_suspicions"`
	Drafted          bool                              `yaml:"drafted"`
}

type replyManifest struct {
	Pattern string `yaml:"pattern"`
	Op      string `yaml:"op"`
	Role    string `yaml:"role"`
}

func (m consoleManifest) compile(file *textfile.File, line int, groups []string, problems *textfile.Problems) *Console {
	if len(groups) == 0 {
		problems.Add(file, line, textfile.Hintf("remove console:, and serve the gRPC contract", "this assignment has no console mode"))
		return nil
	}
	path := func(given yamlfile.Located[string], fallback string, allowed ...string) string {
		path := strings.ReplaceAll(cmp.Or(given.Value, fallback), `\`, "/")
		if !filepath.IsLocal(path) {
			problems.Add(file, given.Line, textfile.Hintf("give a path from the submission's folder; workdir can move the processes deeper",
				"%q is not inside the submission", path))
		}
		problems.Add(file, given.Line, checkPlaceholders(path, allowed))
		return path
	}
	duration := func(given yamlfile.Located[int], fallback int) time.Duration {
		if given.Line > 0 && (given.Value < 200 || given.Value > 60_000) {
			problems.Add(file, given.Line, textfile.Hintf("it is in milliseconds", "%d is not from 200 to 60000", given.Value))
		}
		return time.Duration(cmp.Or(given.Value, fallback)) * time.Millisecond
	}
	c := &Console{
		Config: path(append(m.Config, yamlfile.Located[string]{})[0], "config.txt"), Script: path(m.Script, "client-{id}.txt", "{id}"), WorkDir: path(m.WorkDir, "."),
		ClientLine: m.ClientLine.Value, Account: m.Account, ClientsWait: m.ClientsWait,
		SlotLength: duration(m.SlotMS, 2000), Startup: duration(m.StartupMS, 3000), CourseSlot: duration(m.CourseSlotMS, 10_000),
		Dialect: Dialect{BareAddresses: m.BareAddresses, ClientStates: m.ClientStates, AlwaysSuspicions: m.AlwaysSuspicions}, Drafted: m.Drafted,
	}
	for _, other := range m.Config[min(1, len(m.Config)):] {
		c.OtherConfigs = append(c.OtherConfigs, path(other, c.Config))
	}
	problems.Add(file, m.ClientLine.Line, checkPlaceholders(c.ClientLine, []string{"{id}", "{script}", "{host}", "{port}"}))
	captures := false
	for _, reply := range m.Replies {
		pattern, err := reply.Value.compile(groups)
		problems.Add(file, reply.Line, err)
		c.patterns = append(c.patterns, pattern)
		captures = captures || err != nil || pattern.SubexpIndex(groups[0]) >= 0
	}
	if m.Replies != nil && !captures {
		problems.Add(file, m.Replies[0].Line, textfile.Hintf("put (?P<"+groups[0]+">...) around that part", "no pattern captures the %s", groups[0]))
	}
	return c
}

func (m replyManifest) compile(groups []string) (replyPattern, error) {
	expression, err := regexp.Compile(m.Pattern)
	if err != nil {
		return replyPattern{}, textfile.Hintf("it is a Go regular expression, best put between single quotes", "the pattern is wrong: %v", err)
	}
	for _, name := range expression.SubexpNames() {
		if name != "" && !slices.Contains(groups, name) {
			return replyPattern{}, textfile.Unknown("group", name, groups)
		}
	}
	return replyPattern{expression, scenarios.Fields{OpGroup: m.Op, RoleGroup: m.Role}}, nil
}

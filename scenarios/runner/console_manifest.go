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
	// Starts has the manifest's own way to start the processes, and then its alternatives.
	Starts []Start
	// Config and Script are paths in the submission's folder. Script may have {id}.
	Config, Script string
	// ClientLines has each client's P line, with placeholders. The last is for all further clients.
	ClientLines []string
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
	Dialect      Dialect
	// Calls holds the operations that the manifest describes. The others are guessed.
	Calls calls.Given
	// Drafted says that Boneyard wrote the manifest.
	Drafted bool

	// hasPairs says that its F lines list who suspects whom.
	hasPairs bool
	patterns []replyPattern
}

// Start is one way to start the processes.
type Start struct {
	// Run has a command for some roles. Launcher, if set, starts the others.
	Run      map[string][]string
	Launcher []string
	// WorkDir is a path in the submission's folder.
	WorkDir string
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
	ClientLines      []yamlfile.Located[string]        `yaml:"client_line"`
	Account          string                            `yaml:"account"`
	SlotMS           yamlfile.Located[int]             `yaml:"slot_ms"`
	StartupMS        yamlfile.Located[int]             `yaml:"startup_ms"`
	ClientsWait      bool                              `yaml:"clients_wait"`
	Replies          []yamlfile.Located[replyManifest] `yaml:"replies"`
	CourseSlotMS     yamlfile.Located[int]             `yaml:"course_slot_ms"`
	BareAddresses    bool                              `yaml:"bare_addresses"`
	ClientStates     bool                              `yaml:"client_states"`
	AlwaysSuspicions bool                              `yaml:"always_suspicions"`
	SlotInSeconds    bool                              `yaml:"slot_in_seconds"`
	Drafted          bool                              `yaml:"drafted"`
	Alternatives     []yamlfile.Located[startManifest] `yaml:"alternatives"`
}

type startManifest struct {
	Run      map[string]yamlfile.Located[[]string] `yaml:"run"`
	Launcher yamlfile.Located[[]string]            `yaml:"launcher"`
	WorkDir  yamlfile.Located[string]              `yaml:"workdir"`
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
		return innerPath(file, given, fallback, allowed, problems)
	}
	duration := func(given yamlfile.Located[int], fallback int) time.Duration {
		if given.Line > 0 && (given.Value < 200 || given.Value > 60_000) {
			problems.Add(file, given.Line, textfile.Hintf("it is in milliseconds", "%d is not from 200 to 60000", given.Value))
		}
		return time.Duration(cmp.Or(given.Value, fallback)) * time.Millisecond
	}
	c := &Console{
		Config:      path(append(m.Config, yamlfile.Located[string]{})[0], "config.txt"),
		Script:      path(m.Script, "client-{id}.txt", "{id}"),
		Account:     m.Account,
		ClientsWait: m.ClientsWait,
		SlotLength:  duration(m.SlotMS, 2000),
		Startup:     duration(m.StartupMS, 3000),
		CourseSlot:  duration(m.CourseSlotMS, 10_000),
		Drafted:     m.Drafted,
		Dialect: Dialect{
			BareAddresses: m.BareAddresses, ClientStates: m.ClientStates, AlwaysSuspicions: m.AlwaysSuspicions, SlotInSeconds: m.SlotInSeconds,
		},
	}
	if m.SlotInSeconds && (c.SlotLength%time.Second != 0 || c.CourseSlot%time.Second != 0) {
		problems.Add(file, line, textfile.Hintf("use a multiple of 1000", "slot_in_seconds needs slots of whole seconds"))
	}
	for _, other := range m.Config[min(1, len(m.Config)):] {
		c.OtherConfigs = append(c.OtherConfigs, path(other, c.Config))
	}
	for _, given := range m.ClientLines {
		c.ClientLines = append(c.ClientLines, given.Value)
		problems.Add(file, given.Line, checkPlaceholders(given.Value, []string{"{id}", "{script}", "{host}", "{port}"}))
	}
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

func innerPath(file *textfile.File, given yamlfile.Located[string], fallback string, allowed []string, problems *textfile.Problems) string {
	path := strings.ReplaceAll(cmp.Or(given.Value, fallback), `\`, "/")
	if !filepath.IsLocal(path) {
		problems.Add(file, given.Line, textfile.Hintf("give a path from the submission's folder; workdir can move the processes deeper",
			"%q is not inside the submission", path))
	}
	problems.Add(file, given.Line, checkPlaceholders(path, allowed))
	return path
}

func (m startManifest) compile(file *textfile.File, line int, roles []string, needsClient bool, problems *textfile.Problems) Start {
	allowed := append(slices.Clone(placeholders), "{script}", "{start}")
	start := Start{
		Run:      compileCommands(file, m.Run, append(slices.Clone(roles), ClientRole), allowed, problems),
		Launcher: splitLone(m.Launcher.Value),
		WorkDir:  innerPath(file, m.WorkDir, ".", nil, problems),
	}
	if m.Launcher.Line > 0 {
		problems.Add(file, m.Launcher.Line, checkCommand("the launcher", start.Launcher, []string{"{config}", "{start}"}))
		return start
	}
	if needsClient {
		roles = append(slices.Clone(roles), ClientRole)
	}
	for _, role := range roles {
		if start.Run[role] == nil && problems.Err() == nil {
			problems.Add(file, line, textfile.Hintf("add it under run:, or add launcher:", "console mode needs a command for %s", role))
		}
	}
	return start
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

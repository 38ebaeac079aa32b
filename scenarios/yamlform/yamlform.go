// Package yamlform reads and writes a scenario as YAML. It can say all that a config or a feature can.
package yamlform

import (
	"path/filepath"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/yamlfile"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// numberKey stands for the column "#", which would start a comment.
const numberKey = "number"

// everyCount is the "after" of a sweep.
const everyCount = "each"

type at[T any] = yamlfile.Located[T]

type document struct {
	Name       string            `yaml:"name,omitempty"`
	Assignment at[string]        `yaml:"assignment"`
	Tags       []at[string]      `yaml:"tags,omitempty"`
	Servers    []at[server]      `yaml:"servers"`
	Checkpoint bool              `yaml:"checkpoint,omitempty"`
	Start      at[string]        `yaml:"start,omitempty"`
	SlotMS     at[string]        `yaml:"slot_ms"`
	Schedule   []at[slots]       `yaml:"schedule"`
	Unenforced bool              `yaml:"unenforced_freezes,omitempty"`
	Cuts       []at[int]         `yaml:"connections_break,omitempty"`
	Waits      []at[wait]        `yaml:"real_time,omitempty"`
	Order      at[*order]        `yaml:"one_at_a_time,omitempty"`
	Clients    []at[client]      `yaml:"clients,omitempty"`
	Operations []at[moment]      `yaml:"operations,omitempty"`
	Expect     []at[expectation] `yaml:"expect,omitempty"`
}

type server struct {
	ID        string `yaml:"id"`
	Role      string `yaml:"role"`
	Address   string `yaml:"address,omitempty"`
	StartSlot int    `yaml:"starts_in_slot,omitempty"`
}

type slots struct {
	Slots     string              `yaml:"slots"`
	Frozen    []string            `yaml:"frozen,omitempty"`
	Crashed   []string            `yaml:"crashed,omitempty"`
	Suspected []string            `yaml:"suspected,omitempty"`
	Suspects  map[string][]string `yaml:"suspects,omitempty"`
}

type wait struct {
	Slot    int    `yaml:"slot"`
	Seconds string `yaml:"seconds"`
}

type order struct {
	First []string `yaml:"first"`
}

type client struct {
	ID     string       `yaml:"id"`
	Loop   bool         `yaml:"loop,omitempty"`
	Script string       `yaml:"script,omitempty"`
	Steps  []at[string] `yaml:"steps,omitempty"`
}

type moment struct {
	Slot    int             `yaml:"slot"`
	Fault   string          `yaml:"fault,omitempty"`
	Until   int             `yaml:"until,omitempty"`
	From    []string        `yaml:"from,omitempty"`
	To      []string        `yaml:"to,omitempty"`
	After   string          `yaml:"after,omitempty"`
	Trigger string          `yaml:"trigger,omitempty"`
	Message string          `yaml:"message,omitempty"`
	Place   int             `yaml:"place,omitempty"`
	DelayMS int             `yaml:"delay_ms,omitempty"`
	Client  string          `yaml:"client,omitempty"`
	Do      string          `yaml:"do,omitempty"`
	AtOnce  []at[operation] `yaml:"at_once,omitempty"`
}

type operation struct {
	Client string `yaml:"client"`
	Do     string `yaml:"do"`
}

type expectation struct {
	Kind    string                  `yaml:"kind"`
	Premise bool                    `yaml:"premise,omitempty"`
	Client  string                  `yaml:"client,omitempty"`
	Slots   string                  `yaml:"slots,omitempty"`
	Before  int                     `yaml:"before,omitempty"`
	Account string                  `yaml:"account,omitempty"`
	Subject string                  `yaml:"subject,omitempty"`
	Servers []string                `yaml:"servers,omitempty"`
	Clients []string                `yaml:"clients,omitempty"`
	OneOf   []string                `yaml:"one_of,omitempty"`
	Least   int                     `yaml:"at_least,omitempty"`
	Most    *int                    `yaml:"at_most,omitempty"`
	Rows    []at[map[string]string] `yaml:"rows,omitempty"`
}

var serversKey = lazy.MustCompile(`(?im)^\s*"?servers"?\s*:`)

// IsYAML goes by a file's name.
func IsYAML(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	return extension == ".yaml" || extension == ".yml"
}

// IsScenario tells a scenario from other files by its content.
func IsScenario(file *textfile.File) bool {
	return serversKey.MatchString(file.Text)
}

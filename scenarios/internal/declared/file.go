// Package declared makes an assignment of a YAML file and a course's own .proto files.
package declared

import (
	"gopkg.in/yaml.v3"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/yamlfile"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

type (
	located[T any] = yamlfile.Located[T]
	word           = located[string]
)

// document is an assignment's YAML.
type document struct {
	Name      word     `yaml:"name"`
	Title     string   `yaml:"title"`
	Proto     []word   `yaml:"proto"`
	ProtoPath []string `yaml:"proto_path"`

	Script    word `yaml:"script"`
	Statement word `yaml:"statement"`

	Model   word   `yaml:"model"`
	Promise []word `yaml:"promise"`
	Keys    []word `yaml:"keys"`
	Initial word   `yaml:"initial"`
	Absent  word   `yaml:"absent"`

	Roles      []located[role]          `yaml:"roles"`
	Addresses  word                     `yaml:"addresses"`
	Ports      map[string]word          `yaml:"ports"`
	Lists      map[string]located[list] `yaml:"lists"`
	Config     word                     `yaml:"config"`
	ConfigFile word                     `yaml:"config_file"`
	Start      word                     `yaml:"start"`
	Control    bool                     `yaml:"control"`

	Clients    located[clients]                  `yaml:"clients"`
	Operations located[map[string]located[call]] `yaml:"operations"`
	Errors     errorLists                        `yaml:"errors"`

	Faults located[[]word]          `yaml:"faults"`
	Debug  map[string]located[call] `yaml:"debug"`
	Due    due                      `yaml:"due"`
}

type role struct {
	Name       string       `yaml:"name"`
	Count      []int        `yaml:"count"`
	Prefix     string       `yaml:"prefix"`
	First      *int         `yaml:"first"`
	Port       located[int] `yaml:"port"`
	NeverFails bool         `yaml:"never_fails"`
}

type list struct {
	Each   word    `yaml:"each"`
	Join   *string `yaml:"join"`
	Role   word    `yaml:"role"`
	Others bool    `yaml:"others"`
}

type clients struct {
	Role    word          `yaml:"role"`
	Ask     word          `yaml:"ask"`
	Timeout word          `yaml:"timeout"`
	Resend  located[bool] `yaml:"resend"`
}

type call struct {
	Call    word                       `yaml:"call"`
	Request yaml.Node                  `yaml:"request"`
	Reply   map[string]word            `yaml:"reply"`
	When    map[string]map[string]word `yaml:"when"`
	// These are only for an operation. Function is one of the script's, in place of all above.
	Function word          `yaml:"function"`
	Stale    located[bool] `yaml:"stale"`
	Errors   errorLists    `yaml:"errors"`
}

type errorLists struct {
	TryElsewhere []yaml.Node `yaml:"try_elsewhere"`
	Unknown      []yaml.Node `yaml:"unknown"`
}

type due struct {
	Within word `yaml:"within"`
	Of     word `yaml:"of"`
}

var ownKey = lazy.MustCompile(`(?mi)^(proto|model)[ \t]*:`)

// Is tells an assignment's YAML from a scenario's.
func Is(file *textfile.File) bool {
	return ownKey.MatchString(file.Text)
}

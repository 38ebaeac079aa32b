// Package calls makes Boneyard the client of servers that have a .proto of their own. It guesses which
// method and which fields are each operation, and keeps that in a form that staff can correct.
package calls

import (
	"maps"
	"slices"
	"strings"

	"google.golang.org/protobuf/reflect/protoreflect"
	"gopkg.in/yaml.v3"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/mapping"
	"github.com/boneyard/boneyard/scenarios/internal/yamlfile"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// None in place of an operation's call says that the servers have none for it.
const None = "none"

// Call is how a manifest describes one operation.
type Call struct {
	Method string `yaml:"call"`
	// Request holds a text with placeholders for each field.
	Request fieldTexts `yaml:"request,omitempty,flow"`
	// Callback, if set, is the method by which a server answers. Its request is then the reply.
	Callback string `yaml:"callback,omitempty"`
	// Reply holds the field for each part of an answer.
	Reply map[string]string `yaml:"reply,omitempty,flow"`
	// When, for a method of a course's own .proto, turns some errors into another error or into a reply.
	When map[string]yaml.Node `yaml:"when,omitempty"`
}

// fieldTexts is written even if it is empty, since a call without any passes its messages unchanged.
type fieldTexts map[string]string

// IsZero is for the YAML encoder.
func (f fieldTexts) IsZero() bool {
	return f == nil
}

// Given holds a manifest's calls, by operation.
type Given map[string]yamlfile.Located[Call]

// Operation is what an assignment knows of the forms that one of its operations takes.
type Operation struct {
	Name string
	// Methods matches the name of its method, and Services that of a service for clients.
	Methods, Services *lazy.Regexp
	// Request and Reply are tried in their order. A part may be listed again, with weaker signs.
	Request, Reply []Part
	// Answer names a part of the reply. If no reply has it, the servers may be answering by a callback.
	Answer string
	// Original is set for a method of a course's own .proto.
	Original protoreflect.MethodDescriptor
}

// Part is a value that some field holds.
type Part struct {
	Name string
	// Names, if set, matches the field's path, in lower case and without underscores. Unless, if set, must not.
	Names, Unless *lazy.Regexp
	Fits          func(mapping.FieldPath) bool
	Required      bool
}

// The placeholders that every request may have.
const (
	Client  = "client"
	Number  = "number"
	Unique  = "unique"
	Address = "address"
)

// Check refuses what can be seen to be wrong without the .proto files.
func (g Given) Check(file *textfile.File, operations []Operation, problems *textfile.Problems) {
	var names []string
	for _, op := range operations {
		names = append(names, op.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(g)) {
		place := slices.Index(names, name)
		if place < 0 {
			problems.Add(file, g[name].Line, textfile.Unknown("operation", name, names))
			continue
		}
		problems.Add(file, g[name].Line, g[name].Value.check(operations[place]))
	}
}

var placeholder = lazy.MustCompile(`\{([\w.]+)\}`)

func (c Call) check(op Operation) error {
	if c.Method == "" {
		return textfile.Hintf("add call: with its name, or with none", "%s has no method", op.Name)
	}
	known := partNames(op.Request)
	switch {
	case op.Original != nil:
	case c.When != nil:
		return textfile.Hintf("leave it out", "when: is only for an assignment in YAML")
	default:
		known = partNames(op.Request, Client, Number, Unique, Address)
	}
	for _, field := range slices.Sorted(maps.Keys(c.Request)) {
		for _, gap := range placeholder.FindAllStringSubmatch(c.Request[field], -1) {
			if !slices.Contains(known, gap[1]) {
				return textfile.Unknown("placeholder", gap[1], known)
			}
		}
	}
	for _, part := range slices.Sorted(maps.Keys(c.Reply)) {
		if !slices.Contains(partNames(op.Reply), part) {
			return textfile.Unknown("part of a reply", part, partNames(op.Reply))
		}
	}
	return nil
}

func partNames(parts []Part, names ...string) []string {
	for _, part := range parts {
		names = append(names, part.Name)
	}
	return slices.Compact(slices.Sorted(slices.Values(names)))
}

// Format writes calls as a part of a manifest.
func Format(all map[string]Call) string {
	var text strings.Builder
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	_ = encoder.Encode(map[string]any{"calls": all})
	return text.String()
}

package config

import (
	"cmp"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// ParseScript reads a client script.
func ParseScript(file *textfile.File, a *assignment.Assignment) ([]scenarios.Step, textfile.Problems) {
	var steps []scenarios.Step
	var problems textfile.Problems
	for l := range lines(file) {
		more, err := a.Dialect.ParseLine(l.text, func(err error) { problems.Warn(file, l.number, err) })
		if err != nil {
			more = nil
		}
		if steps = append(steps, more...); len(steps) > scenarios.MaxSteps {
			problems.Add(file, l.number, assignment.ErrTooManySteps)
			break
		}
		if problems.Add(file, l.number, err); problems.Full() {
			break
		}
	}
	if len(steps) == 0 && problems.Err() == nil {
		problems.Add(file, 1, textfile.Hintf("add an operation, or check that this is the right file", "the script is empty"))
	}
	return steps, problems
}

// Scripts says where a config's scripts may be, beyond its own folder and those above it.
type Scripts struct {
	// Dir is searched too, with all that is below it.
	Dir string
	// StandIn is the script for clients whose own is unnamed or nowhere to be found.
	StandIn string
	// OnlyFor leaves every client but this one without steps.
	OnlyFor string
	// NoClients drops the clients, which makes the config a checkpoint.
	NoClients bool
}

func (p *parser) loadScripts(scripts Scripts) {
	a := p.builder.Assignment
	if scripts.NoClients {
		p.builder.Scenario.Clients = nil
	}
	// Clients often share a script.
	loaded := map[string][]scenarios.Step{}
	carried := carriedScripts(p.file)
	for i := range p.builder.Scenario.Clients {
		client := &p.builder.Scenario.Clients[i]
		if scripts.OnlyFor != "" && scripts.OnlyFor != client.ID {
			continue
		}
		number, file, key := p.clientLines[client.ID], carried[client.Script], carriedHeading+client.Script
		var err error
		if file == nil {
			if key, err = p.locateScript(client, scripts); err != nil {
				p.problems.Add(p.file, number, err)
				continue
			}
		}
		if _, done := loaded[key]; !done {
			if file == nil {
				file, err = readScript(key, a)
			}
			if loaded[key] = nil; err == nil {
				loaded[key], err = ParseScript(file, a)
			}
			p.problems.Add(p.file, number, err)
		}
		if err := p.builder.Extend(client, assignment.Block{Times: 1, Steps: loaded[key]}); err != nil {
			p.problems.Add(p.file, number, err)
			return
		}
	}
}

// readScript gives the built-in script for an empty path.
func readScript(path string, a *assignment.Assignment) (*textfile.File, error) {
	if path == "" {
		return &textfile.File{Name: "the built-in script", Text: a.Dialect.DefaultScript}, nil
	}
	return textfile.Read(path)
}

// locateScript says in a warning whenever a client gets another script than the one it names.
func (p *parser) locateScript(client *scenarios.Client, scripts Scripts) (string, error) {
	warn := func(hint, format string, args ...any) {
		p.problems.Warn(p.file, p.clientLines[client.ID], textfile.Hintf(hint, format, args...))
	}
	if client.Script == "" {
		hint := ""
		if scripts.StandIn == "" {
			hint = "name a script on this line, or pass --script FILE"
		}
		warn(hint, "client %s names no script, so it gets %s", client.ID, cmp.Or(scripts.StandIn, "the built-in one"))
		return scripts.StandIn, nil
	}
	path, err := FindScript(client.Script, p.file.Name, scripts.Dir)
	if err != nil && scripts.StandIn != "" {
		warn("pass --scripts DIR if it is elsewhere", "the script %q was not found, so client %s gets %s", client.Script, client.ID, scripts.StandIn)
		client.Script = ""
		return scripts.StandIn, nil
	}
	return path, err
}

package declared

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/mapping"
	"github.com/boneyard/boneyard/scenarios/internal/models"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const draftForm = `# A draft. Check every guess against the handout, and then run: boneyard lint assignment.yaml
name: %s
proto: [%s]
proto_path: [proto]
model: %s  # One of: %s
promise: %s
%s
roles:
  - {name: server, count: 3}
addresses: listed  # Or base-port, if server n listens at a base port plus n.

clients:
  ask: %s  # One of: one, leader, all
  resend: false  # %s

operations:
%s
errors:
  try_elsewhere: [%s]  # The errors after which nothing has happened, such as FAILED_PRECONDITION.

faults: [freeze, crash, partition]  # Add restart if a server must come back from its {data} folder.
due: {within: 10s, of: majority}

# The methods are:
%s`

// Draft guesses an assignment from some .proto files, with the best of some models. It returns its files by their paths, the .proto files among them.
func Draft(name string, paths []string, candidates []*models.Model) (map[string]string, error) {
	for _, path := range paths {
		_, err := textfile.Read(path)
		if err != nil {
			return nil, err
		}
	}
	names, open := importing(paths, []string{"."})
	protos, err := mapping.Compile(names, open)
	if err != nil {
		return nil, err
	}
	if protos.Methods() == nil {
		return nil, textfile.Hintf("name the file that has the service", "%s has no service with methods", textfile.List(paths, "and"))
	}
	var modelNames, listed []string
	model, best := candidates[0], guess{score: -1}
	for _, candidate := range candidates {
		modelNames = append(modelNames, candidate.Name)
		g := guessModel(candidate, protos)
		if g.score > best.score {
			model, best = candidate, g
		}
	}
	for _, name := range names {
		listed = append(listed, strconv.Quote("proto/"+name))
	}
	ask := map[bool]string{false: askOne, true: askLeader}[len(best.refusals) > 0 || best.namesLeader]
	promise := map[bool]string{false: models.Linearizable, true: "sessions  # Replies have a clock, so reads may be old."}[best.hasSessions && best.hasRegisters]
	keys := map[bool]string{true: "keys: [x]  # No request names a key, so the service has only one.\n"}[best.lacksKeys]
	resend := map[bool]string{false: "No id was found in the requests.", true: "Make it true if servers must recognise a repeated request by its id."}[best.hasIDs]
	files := map[string]string{"assignment.yaml": fmt.Sprintf(draftForm, name, strings.Join(listed, ", "), model.Name, strings.Join(modelNames, ", "),
		promise, keys, ask, resend, best.text, strings.Join(best.refusals, ", "), describeMethods(protos))}
	for _, file := range protos.Sources {
		files["proto/"+file.Name] = file.Text
	}
	return files, nil
}

func describeMethods(protos *mapping.Protos) (text string) {
	for _, method := range protos.Methods() {
		text += fmt.Sprintf("#   %s(%s) returns (%s)\n", mapping.ShortName(method),
			strings.Join(leaves(method.Input(), false), ", "), strings.Join(leaves(method.Output(), false), ", "))
	}
	return text
}

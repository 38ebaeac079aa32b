package declared

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/boneyard/boneyard/scenarios/internal/mapping"
	"github.com/boneyard/boneyard/scenarios/internal/models"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// synonyms has the words by which courses name the models' operations, arguments and results, the likeliest first.
var synonyms = map[string]string{
	"put": "put set write store insert add out", "get": "get read range fetch lookup", "swap": "swap cas compareandswap compareandset",
	"update": "putif conditionalput update", "delete": "delete remove del", "write": "write set put store", "read": "read get balance lookup",
	"deposit": "deposit credit", "withdraw": "withdraw withdrawal debit", "transfer": "transfer move send pay",
	"append": "append add propose submit push", "list": "list readall getall entries dump log", "take": "take in remove",

	"key": "key name k", "value": "value val tuple data entry item payload result v", "old": "expected old previous compare", "new": "new value val",
	"version": "version timestamp revision", "ok": "ok success succeeded swapped accepted applied ack", "amount": "amount value sum",
	"account": "account name user id", "from": "from source src sender", "to": "to target destination dest dst receiver",
	"balance": "balance amount value", "position": "position index offset seq", "entries": "entries values items", "length": "length size count",
	"pattern": "pattern template search query tuple",

	clientGap: "clientid client", numberGap: "sequence seq number", requestIDGap: "requestid reqid",
}

// likeness is 0 for a name that has nothing to do with a word.
func likeness(name, word string) int {
	for rank, synonym := range strings.Fields(cmp.Or(synonyms[word], word)) {
		switch {
		case mapping.Plain(name) == synonym:
			return 200 - rank
		case len(synonym) > 2 && strings.Contains(mapping.Plain(name), synonym):
			return 100 - rank
		}
	}
	return 0
}

// assign gives each word the name that is most like it. No name is given twice.
func assign(words, names []string) map[string]string {
	chosen, left := map[string]string{}, slices.Clone(names)
	for range words {
		best, bestWord, bestName := 0, "", ""
		for _, word := range words {
			for _, name := range left {
				if chosen[word] == "" && likeness(name, word) > best {
					best, bestWord, bestName = likeness(name, word), word, name
				}
			}
		}
		if best > 0 {
			chosen[bestWord], left = bestName, slices.DeleteFunc(left, func(name string) bool { return name == bestName })
		}
	}
	return chosen
}

// leaves lists the paths of a message's plain fields, and of those one level down.
func leaves(message protoreflect.MessageDescriptor, nested bool) (paths []string) {
	for i := range message.Fields().Len() {
		field := message.Fields().Get(i)
		switch {
		case field.Message() == nil:
			paths = append(paths, string(field.Name()))
		case !nested && !field.IsMap():
			for _, inner := range leaves(field.Message(), true) {
				paths = append(paths, string(field.Name())+"."+inner)
			}
		}
	}
	return paths
}

// guess is one operation of a draft.
type guess struct {
	text string
	// score is high if the method is named like the operation, and has its arguments.
	score  int
	hasIDs bool
}

func guessOperation(op *models.Operation, method protoreflect.MethodDescriptor) (g guess) {
	sent := assign(slices.Concat(op.Arguments, []string{requestIDGap, clientGap, numberGap}), leaves(method.Input(), false))
	var request, reply []string
	g.score = likeness(string(method.Name()), op.Name)
	for _, name := range slices.Concat(op.Arguments, []string{requestIDGap, clientGap, numberGap}) {
		if sent[name] != "" {
			request = append(request, fmt.Sprintf(`%s: "{%s}"`, sent[name], name))
		} else if slices.Contains(op.Arguments, name) {
			g.score -= 150
		}
	}
	read := assign(op.Results, leaves(method.Output(), false))
	for _, name := range op.Results {
		// A course's versions and positions seldom count as the model's do, and a wrong guess would fail correct work.
		if read[name] != "" && name != "version" && name != "position" {
			reply = append(reply, name+": "+read[name])
			g.score += 20
		}
	}
	g.hasIDs = sent[requestIDGap] != "" || sent[clientGap] != "" && sent[numberGap] != ""
	g.score += 30 * len(op.Arguments)
	g.text = fmt.Sprintf("  # %s\n  %s:\n    call: %s\n    request: {%s}\n", op.Form, op.Name, mapping.ShortName(method), strings.Join(request, ", "))
	if op.Results != nil {
		g.text += fmt.Sprintf("    reply: {%s}  # It can have: %s\n", strings.Join(reply, ", "), strings.Join(op.Results, ", "))
	}
	return g
}

func guessModel(model *models.Model, protos *mapping.Protos) (g guess) {
	methods := map[string]protoreflect.MethodDescriptor{}
	for _, method := range slices.Backward(protos.Methods()) {
		if !method.IsStreamingClient() && !method.IsStreamingServer() {
			methods[string(method.Name())] = method
		}
	}
	chosen := assign(model.Names(), slices.Sorted(maps.Keys(methods)))
	for _, op := range model.Operations {
		if chosen[op.Name] == "" {
			g.text += "  # No method was found for: " + op.Form + "\n"
			continue
		}
		one := guessOperation(op, methods[chosen[op.Name]])
		g.text, g.score, g.hasIDs = g.text+one.text, g.score+max(1, one.score), g.hasIDs || one.hasIDs
	}
	return g
}

const draftForm = `# A draft. Check every guess against the handout, and then run: boneyard lint assignment.yaml
name: %s
proto: [%s]
proto_path: [proto]
model: %s  # One of: %s
promise: linearizable

roles:
  - {name: server, count: 3}

clients:
  ask: one  # Or leader, or all.
  resend: false  # %s

operations:
%s
errors:
  try_elsewhere: []  # The errors after which nothing has happened, such as FAILED_PRECONDITION or "status = NOT_LEADER".

faults: [freeze, crash, partition]  # Add restart if a server must come back from its {data} folder.
due: {within: 10s, of: majority}

# The methods are:
%s`

// Draft guesses an assignment from some .proto files. It returns its files by their paths, the .proto files among them.
func Draft(name string, paths []string, known []*models.Model) (map[string]string, error) {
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
	model, best := known[0], guess{score: -1}
	for _, candidate := range known {
		modelNames = append(modelNames, candidate.Name)
		g := guessModel(candidate, protos)
		if g.score > best.score {
			model, best = candidate, g
		}
	}
	for _, name := range names {
		listed = append(listed, strconv.Quote("proto/"+name))
	}
	resend := map[bool]string{false: "The requests seem to have no ids.", true: "Make it true if servers must know a repeated request by its id."}[best.hasIDs]
	text := fmt.Sprintf(draftForm, name, strings.Join(listed, ", "), model.Name, strings.Join(modelNames, ", "), resend, best.text, describeMethods(protos))
	files := map[string]string{"assignment.yaml": text}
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

package declared

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/mapping"
	"github.com/boneyard/boneyard/scenarios/internal/models"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// synonyms has the words by which courses name the models' operations, arguments and results, the likeliest first.
var synonyms = map[string]string{
	"put": "put set write store insert add out", "get": "get read range fetch lookup", "swap": "swap cas compareandswap compareandset",
	"update": "putif conditionalput update", "delete": "delete remove del", "write": "write set put store", "read": "read get balance lookup inquir query",
	"deposit": "deposit credit payin", "withdraw": "withdraw withdrawal debit payout", "transfer": "transfer move send pay",
	"append": "append add propose submit push", "list": "list readall getall entries dump log", "take": "take in remove",

	"key": "key name k", "value": "value val tuple data entry item payload result v", "old": "expected old previous compare", "new": "new value val",
	"version": "version timestamp revision", "ok": "ok success succeeded swapped accepted applied ack", "amount": "amount cents value sum",
	"account": "account name user id", "from": "from source src sender payer", "to": "to target destination dest dst receiver payee",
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

// guess is some operations of a draft.
type guess struct {
	text string
	// score is high if the methods are named like the operations, and have their arguments and results.
	score    int
	hasIDs   bool
	refusals []string
}

var (
	peerField = lazy.MustCompile(`^(term|ballot|round|epoch|candidate|prev)`)
	success   = lazy.MustCompile(`[ _](OK|SUCCESS|SUCCEEDED|DONE)$`)
)

// isForClients leaves out streams, and what servers seem to say to each other.
func isForClients(method protoreflect.MethodDescriptor) bool {
	return !method.IsStreamingClient() && !method.IsStreamingServer() && !slices.ContainsFunc(leaves(method.Input(), true), peerField.MatchString)
}

// guessOperation scores 0 if the method cannot be the operation.
func guessOperation(op *models.Operation, method protoreflect.MethodDescriptor) (g guess) {
	gaps := slices.Concat(op.Arguments, []string{requestIDGap, clientGap, numberGap})
	sent := assign(gaps, leaves(method.Input(), false))
	var request, reply []string
	g.score = likeness(string(method.Name()), op.Name)
	if g.score == 0 {
		return g
	}
	for _, name := range gaps {
		switch {
		case sent[name] != "":
			request, g.score = append(request, fmt.Sprintf(`%s: "{%s}"`, sent[name], name)), g.score+30
		case slices.Contains(op.Arguments, name):
			g.score /= 4
		}
	}
	read := assign(op.Results, leaves(method.Output(), false))
	for _, condition := range statuses(method) {
		if success.MatchString(condition) {
			read["ok"] = condition
		}
	}
	for _, name := range op.Results {
		// A course's versions and positions seldom count as the model's do, and a wrong guess would fail correct work.
		if read[name] != "" && name != "version" && name != "position" {
			reply, g.score = append(reply, name+": "+read[name]), g.score+20
		}
	}
	g.hasIDs, g.refusals = sent[requestIDGap] != "" || sent[clientGap] != "" && sent[numberGap] != "", refusals(method)
	g.text = fmt.Sprintf("  # %s\n  %s:\n    call: %s\n    request: {%s}\n", op.Form, op.Name, mapping.ShortName(method), strings.Join(request, ", "))
	if op.Results != nil {
		g.text += fmt.Sprintf("    reply: {%s}  # It can have: %s\n", strings.Join(reply, ", "), strings.Join(op.Results, ", "))
	}
	return g
}

func guessModel(model *models.Model, protos *mapping.Protos) (g guess) {
	chosen := map[*models.Operation]guess{}
	for _, method := range protos.Methods() {
		var best guess
		var its *models.Operation
		for _, op := range model.Operations {
			one := guessOperation(op, method)
			if isForClients(method) && one.score > max(best.score, chosen[op].score) {
				best, its = one, op
			}
		}
		chosen[its] = best
	}
	for _, op := range model.Operations {
		one := chosen[op]
		g.text += cmp.Or(one.text, "  # No method was found for: "+op.Form+"\n")
		g.score, g.hasIDs, g.refusals = g.score+one.score, g.hasIDs || one.hasIDs, append(g.refusals, one.refusals...)
	}
	g.refusals = slices.Compact(slices.Sorted(slices.Values(g.refusals)))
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
	ask := map[bool]string{false: askOne, true: askLeader}[len(best.refusals) > 0]
	resend := map[bool]string{false: "No id was found in the requests.", true: "Make it true if servers must recognise a repeated request by its id."}[best.hasIDs]
	files := map[string]string{"assignment.yaml": fmt.Sprintf(draftForm, name, strings.Join(listed, ", "), model.Name, strings.Join(modelNames, ", "),
		ask, resend, best.text, strings.Join(best.refusals, ", "), describeMethods(protos))}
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

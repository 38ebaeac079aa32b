package declared

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/mapping"
	"github.com/boneyard/boneyard/scenarios/internal/models"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// assign gives each word the name that is most like it. No name is given twice.
func assign(words, names []string) map[string]string {
	chosen, left := map[string]string{}, slices.Clone(names)
	for range words {
		best, bestWord, bestName := 0, "", ""
		for _, word := range words {
			for _, name := range left {
				if chosen[word] == "" && calls.Likeness(name, word) > best {
					best, bestWord, bestName = calls.Likeness(name, word), word, name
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

// guess is the operations of a draft.
type guess struct {
	text string
	// score is high if the methods are named like the operations, and have their arguments and results.
	score    int
	refusals []string

	hasIDs, hasSessions, hasRegisters, namesLeader, lacksKeys bool
}

// pairing is one operation with one method. Its maps have the field for each placeholder, and the expression for each result.
type pairing struct {
	op         *models.Operation
	method     protoreflect.MethodDescriptor
	sent, read map[string]string
	// flag is a field of the reply that says whether all went well, if no result has it.
	flag  string
	score int
}

var (
	peerField   = lazy.MustCompile(`^(term|ballot|round|epoch|candidate|prev(log|term|index))`)
	success     = lazy.MustCompile(`[ _](OK|SUCCESS|SUCCEEDED|DONE)$`)
	wellFlag    = lazy.MustCompile(`^(is)?(ok|success|succeeded|successful|ack|status|result|done|found|exists|present|cond|flag)$`)
	presentFlag = lazy.MustCompile(`found|exists|present`)
	leaderField = lazy.MustCompile(`leader|primary|redirect`)
	clockField  = lazy.MustCompile(`clock|vector|session|ts$|^prev`)
)

// isForClients leaves out streams, and what servers seem to say to each other.
func isForClients(method protoreflect.MethodDescriptor) bool {
	isPeers := func(name string) bool { return peerField.MatchString(mapping.Plain(name)) }
	return !method.IsStreamingClient() && !method.IsStreamingServer() && !slices.ContainsFunc(leaves(method.Input(), true), isPeers)
}

// fieldLike finds a message's first field whose name fits a pattern, or gives nil.
func fieldLike(message protoreflect.MessageDescriptor, pattern *lazy.Regexp, fits func(protoreflect.FieldDescriptor) bool) protoreflect.FieldDescriptor {
	for i := range message.Fields().Len() {
		field := message.Fields().Get(i)
		if pattern.MatchString(mapping.Plain(string(field.Name()))) && (fits == nil || fits(field)) {
			return field
		}
	}
	return nil
}

// without leaves out some fields, and all within them.
func without(paths []string, taken ...string) []string {
	return slices.DeleteFunc(slices.Clone(paths), func(path string) bool {
		return slices.ContainsFunc(taken, func(name string) bool {
			first, _, _ := strings.Cut(name, " ")
			return path == first || strings.HasPrefix(path, first+".")
		})
	})
}

// pair scores 0 if the method cannot be the operation.
func pair(model *models.Model, op *models.Operation, method protoreflect.MethodDescriptor) pairing {
	p := pairing{op: op, method: method, score: calls.Likeness(string(method.Name()), op.Name)}
	if p.score == 0 || !isForClients(method) {
		return pairing{}
	}
	inputs, outputs := leaves(method.Input(), false), leaves(method.Output(), false)
	taken := fieldLike(method.Input(), clockField, nil)
	given := fieldLike(method.Output(), clockField, func(field protoreflect.FieldDescriptor) bool { return taken != nil && mapping.Fits(field, taken) })
	if given != nil {
		inputs, outputs = without(inputs, string(taken.Name())), without(outputs, string(given.Name()))
	}
	p.sent = assign(slices.Concat(op.Arguments, []string{requestIDGap, clientGap, numberGap}), inputs)
	p.score += 30 * len(p.sent)
	for _, name := range op.Arguments {
		free := without(inputs, slices.Collect(maps.Values(p.sent))...)
		switch {
		case p.sent[name] != "":
		case len(free) == 1 && len(op.Arguments) == 1 && holdsValue(method.Input(), free[0]):
			p.sent[name] = free[0]
		case len(free) == 0 && model.IsKey(name) && len(op.Arguments) < 3:
			p.score /= 2
		default:
			return pairing{}
		}
	}
	p.readResults(outputs)
	if given != nil {
		p.sent[mapping.Session], p.read[mapping.Session] = string(taken.Name()), string(given.Name())
	}
	if op.ReadOnly && len(p.read) == 0 {
		return pairing{}
	}
	return p
}

func holdsValue(message protoreflect.MessageDescriptor, path string) bool {
	field, err := mapping.ParsePath(path, message, nil)
	return err == nil && calls.Value(field)
}

func (p *pairing) readResults(outputs []string) {
	isTruth := func(field protoreflect.FieldDescriptor) bool {
		return field.Kind() == protoreflect.BoolKind && !field.IsList()
	}
	flag := fieldLike(p.method.Output(), wellFlag, isTruth)
	if flag != nil {
		p.flag = string(flag.Name())
	}
	for _, condition := range statuses(p.method) {
		if success.MatchString(condition) {
			p.flag = condition
		}
	}
	outputs = slices.DeleteFunc(without(outputs, p.flag), func(path string) bool { return leaderField.MatchString(mapping.Plain(path)) })
	// A course's versions and positions seldom count as the model's do, and a wrong guess would fail correct work.
	wanted := without(p.op.Results, "ok", "version", "position")
	p.read = assign(wanted, outputs)
	if p.op.ReadOnly && len(p.read) == 0 && len(outputs) == 1 && len(wanted) > 0 {
		p.read[wanted[0]] = outputs[0]
	}
	p.score += 20 * len(p.read)
	switch {
	case p.flag == "":
	case slices.Contains(p.op.Results, "ok"):
		p.read["ok"] = p.flag
		p.flag = ""
	case p.read[models.Value] != "" && (presentFlag.MatchString(p.flag) || !p.namesLeader()):
		p.read[models.Value] += " if " + p.flag
		p.flag = ""
	}
}

func (p pairing) namesLeader() bool {
	return fieldLike(p.method.Output(), leaderField, nil) != nil
}

func (p pairing) String() string {
	var request, reply []string
	used := []string{p.flag}
	for _, name := range slices.Sorted(maps.Keys(p.sent)) {
		request = append(request, fmt.Sprintf(`%s: "{%s}"`, p.sent[name], name))
	}
	for _, name := range slices.Sorted(maps.Keys(p.read)) {
		reply = append(reply, name+": "+p.read[name])
		used = append(used, strings.Fields(p.read[name])...)
	}
	text := fmt.Sprintf("  # %s\n  %s:\n    call: %s\n    request: {%s}\n", p.op.Form, p.op.Name, mapping.ShortName(p.method), strings.Join(request, ", "))
	if p.op.Results != nil || reply != nil {
		text += fmt.Sprintf("    reply: {%s}  # It can have: %s\n", strings.Join(reply, ", "), strings.Join(p.op.Results, ", "))
	}
	switch {
	case p.flag != "" && p.namesLeader():
		text += "    errors: {try_elsewhere: [not " + p.flag + "]}  # This takes it for a refusal by a server that does not lead.\n"
	case p.flag != "":
		text += "    errors: {unknown: [not " + p.flag + "]}  # Write try_elsewhere if nothing has happened then.\n"
	case p.namesLeader() && p.read["ok"] != "":
		text += "    # A server that does not lead may also give a false " + p.read["ok"] + ". Tell that apart under errors.\n"
	}
	unsent := without(leaves(p.method.Input(), false), slices.Collect(maps.Values(p.sent))...)
	if len(unsent) > 0 {
		text += "    # Left out of the request: " + textfile.List(unsent, "and") + "\n"
	}
	unread := without(leaves(p.method.Output(), false), used...)
	if len(unread) > 0 {
		text += "    # Not read from the reply: " + textfile.List(unread, "and") + "\n"
	}
	return text
}

func guessModel(model *models.Model, protos *mapping.Protos) (g guess) {
	chosen := map[*models.Operation]pairing{}
	for _, method := range protos.Methods() {
		var best pairing
		for _, op := range model.Operations {
			p := pair(model, op, method)
			if p.score > max(best.score, chosen[op].score) {
				best = p
			}
		}
		chosen[best.op] = best
	}
	mapped := model.Copy()
	mapped.Operations = nil
	changes, shows := false, false
	for _, op := range model.Operations {
		p := chosen[op]
		if p.score == 0 {
			g.text += "  # No method was found for: " + op.Form + "\n"
			continue
		}
		g.add(model, p)
		mapped.Operations = append(mapped.Operations, op)
		changes = changes || !op.ReadOnly
		shows = shows || len(p.read) > 0
	}
	if !changes || !shows {
		g.score /= 10
	}
	g.hasRegisters = mapped.HasRegisters()
	g.refusals = slices.Compact(slices.Sorted(slices.Values(g.refusals)))
	return g
}

func (g *guess) add(model *models.Model, p pairing) {
	g.text += p.String()
	g.score += p.score
	g.refusals = append(g.refusals, refusals(p.method)...)
	g.hasIDs = g.hasIDs || cmp.Or(p.sent[requestIDGap], min(p.sent[clientGap], p.sent[numberGap])) != ""
	g.hasSessions = g.hasSessions || p.sent[mapping.Session] != ""
	g.namesLeader = g.namesLeader || p.namesLeader()
	g.lacksKeys = g.lacksKeys || slices.ContainsFunc(p.op.Arguments, func(name string) bool { return model.IsKey(name) && p.sent[name] == "" })
}

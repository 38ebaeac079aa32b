package calls

import (
	"math"
	"slices"
	"strings"

	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/mapping"
)

var (
	// betweenServers are the words of calls that replicate a client's request.
	betweenServers = lazy.MustCompile(`(?i)replica|backup|primary|propagat|broadcast|forward|tentative|commit|prepare|accept|learn|peer|sync|internal|lease|result|reply|response`)
	callsBack      = lazy.MustCompile(`(?i)client|customer|callback|reply|result|response|answer|notify`)
)

// Guess leaves out the operations for which no method fits.
func (p *Protos) Guess(operations []Operation) map[string]Call {
	guessed := map[string]Call{}
	for _, op := range operations {
		best := math.MinInt
		for _, method := range p.Methods {
			call, score := guessCall(op, method)
			if call != nil && score > best {
				guessed[op.Name], best = *call, score
			}
		}
	}
	p.addCallbacks(operations, guessed)
	return guessed
}

// guessCall gives nil for a method that cannot be the operation's.
func guessCall(op Operation, method protoreflect.MethodDescriptor) (*Call, int) {
	name, service := string(method.Name()), string(method.Parent().Name())
	call, score := &Call{Method: string(method.FullName()), Request: map[string]string{}}, 0
	if !op.Methods.MatchString(name) {
		score -= 50
		field, value := kindField(op, method.Input())
		if field == "" {
			return nil, 0
		}
		call.Request[field] = value
	}
	request, complete := assign(op.Request, method.Input())
	if !complete || !isUnary(method) {
		return nil, 0
	}
	for part, field := range request {
		isAlone := request[Client] == nil || Text(field) && !strings.Contains(mapping.Plain(field.String()), "seq")
		if part == Number && isAlone && op.Original == nil {
			part = Unique
		}
		call.Request[field.String()] = "{" + part + "}"
	}
	call.Reply = guessReply(op, method.Output())
	score += len(request) + 3*len(call.Reply) - 2*(len(mapping.Leaves(method.Input()))-len(request))
	score -= 20 * len(betweenServers.FindAllString(name+" "+service, -1))
	if op.Services.MatchString(service) {
		score += 10
	}
	if op.Original == nil {
		return call, score
	}
	if mapping.Plain(name) == mapping.Plain(string(op.Original.Name())) {
		score += 100
	}
	if op.Methods.MatchString(name) && agreeOnTheWire(method, op.Original) {
		return &Call{Method: call.Method}, score
	}
	return call, score
}

// kindField is for one method that serves all operations, and is told which by an enum.
func kindField(op Operation, request protoreflect.MessageDescriptor) (field, value string) {
	for _, leaf := range mapping.Leaves(request) {
		for i := 0; leaf.Leaf().Enum() != nil && !leaf.IsPlural() && i < leaf.Leaf().Enum().Values().Len(); i++ {
			name := string(leaf.Leaf().Enum().Values().Get(i).Name())
			if op.Methods.MatchString(mapping.Plain(name)) {
				return leaf.String(), name
			}
		}
	}
	return "", ""
}

func guessReply(op Operation, message protoreflect.MessageDescriptor) map[string]string {
	fields, _ := assign(op.Reply, message)
	reply := map[string]string{}
	for part, field := range fields {
		reply[part] = field.String()
	}
	return reply
}

// assign gives each part the first field that fits it and is still free.
func assign(parts []Part, message protoreflect.MessageDescriptor) (fields map[string]mapping.FieldPath, complete bool) {
	fields, free := map[string]mapping.FieldPath{}, mapping.Leaves(message)
	for _, part := range parts {
		place := slices.IndexFunc(free, func(leaf mapping.FieldPath) bool {
			name := mapping.Plain(leaf.String())
			return part.Fits(leaf) && (part.Names == nil || part.Names.MatchString(name)) && (part.Unless == nil || !part.Unless.MatchString(name))
		})
		if fields[part.Name] == nil && place >= 0 {
			fields[part.Name] = free[place]
			free = slices.Delete(free, place, place+1)
		}
	}
	return fields, !slices.ContainsFunc(parts, func(part Part) bool { return part.Required && fields[part.Name] == nil })
}

// addCallbacks looks for them where no reply has an answer in it.
func (p *Protos) addCallbacks(operations []Operation, guessed map[string]Call) {
	if slices.ContainsFunc(operations, func(op Operation) bool { return op.Original != nil || guessed[op.Name].Reply[op.Answer] != "" }) {
		return
	}
	for _, op := range operations {
		call, isGuessed := guessed[op.Name]
		best := 0
		for _, method := range p.Methods {
			name, reply := mapping.ShortName(method), guessReply(op, method.Input())
			isCalled := slices.ContainsFunc(operations, func(other Operation) bool { return guessed[other.Name].Method == string(method.FullName()) })
			score := len(callsBack.FindAllString(name, -1))
			if score > 0 && op.Methods.MatchString(string(method.Name())) {
				score += 2
			}
			if isGuessed && !isCalled && isUnary(method) && reply[op.Answer] != "" && score > best {
				call.Callback, call.Reply, best = string(method.FullName()), reply, score
				guessed[op.Name] = call
			}
		}
	}
}

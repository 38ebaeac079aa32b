package calls

import (
	"maps"
	"slices"
	"strings"

	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/mapping"
)

// OperationsOf describes the methods of a course's own .proto, so that a submission's can be guessed like any other.
// The parts of each are its fields.
func OperationsOf(methods []protoreflect.MethodDescriptor) (operations []Operation) {
	for _, method := range methods {
		if !isUnary(method) {
			continue
		}
		operations = append(operations, Operation{
			Name: mapping.ShortName(method), Original: method,
			Methods: anyWord(kindred(string(method.Name()))), Services: anyWord([]string{mapping.Plain(string(method.Parent().Name()))}),
			Request: partsOf(method.Input()), Reply: partsOf(method.Output()),
		})
	}
	return operations
}

// anyWord allows underscores between the letters.
func anyWord(words []string) *lazy.Regexp {
	var patterns []string
	for _, word := range words {
		patterns = append(patterns, strings.Join(strings.Split(word, ""), "_?"))
	}
	return lazy.Of("(?i)" + strings.Join(patterns, "|"))
}

// partsOf lists each field four times: by its path, by its last name, by a kindred name, and by its type alone.
func partsOf(message protoreflect.MessageDescriptor) []Part {
	var signs [4][]Part
	for _, leaf := range mapping.Leaves(message) {
		name := string(leaf.Field().Name())
		holdsSame := func(other mapping.FieldPath) bool { return classOf(other) == classOf(leaf) }
		isSameType := func(other mapping.FieldPath) bool { return holdsSame(other) && Text(other) == Text(leaf) }
		for i, sign := range []Part{
			{Names: lazy.Of("^" + strings.ReplaceAll(mapping.Plain(leaf.String()), ".", `\.`) + "$"), Fits: holdsSame},
			{Names: lazy.Of(`(^|\.)` + mapping.Plain(name) + "$"), Fits: holdsSame},
			{Names: anyWord(kindred(name)), Fits: holdsSame},
			{Fits: isSameType},
		} {
			sign.Name = leaf.String()
			signs[i] = append(signs[i], sign)
		}
	}
	return slices.Concat(signs[:]...)
}

// class is equal for the fields between which a value can be copied.
type class struct {
	isPlural, isTruth, isEnum bool
}

func classOf(p mapping.FieldPath) class {
	return class{isPlural: p.IsPlural(), isTruth: p.Leaf().Kind() == protoreflect.BoolKind, isEnum: p.Leaf().Enum() != nil}
}

// Differences guesses the calls for those of a course's methods that the submission does not have as they are.
func (p *Protos) Differences(operations []Operation) map[string]Call {
	guessed := p.Guess(operations)
	maps.DeleteFunc(guessed, func(name string, _ Call) bool {
		original := operationNamed(operations, name).Original
		return original != nil && p.hasAsItIs(original)
	})
	return guessed
}

// IsPlainly says that a call is no guess, since it differs from the course's method only in its package.
func (op Operation) IsPlainly(call Call) bool {
	return op.Original != nil && call.Request == nil && call.Reply == nil && strings.HasSuffix("."+call.Method, "."+op.Name)
}

func operationNamed(operations []Operation, name string) Operation {
	return operations[slices.IndexFunc(operations, func(op Operation) bool { return op.Name == name })]
}

func (p *Protos) hasAsItIs(original protoreflect.MethodDescriptor) bool {
	return slices.ContainsFunc(p.Methods, func(own protoreflect.MethodDescriptor) bool {
		return own.FullName() == original.FullName() && agreeOnTheWire(own, original)
	})
}

func agreeOnTheWire(own, original protoreflect.MethodDescriptor) bool {
	return readsAlike(own.Input(), original.Input(), 0) && readsAlike(own.Output(), original.Output(), 0)
}

// readsAlike holds if a submission's message has each field of the course's, with its number and type. A field may be renamed, unless another could be meant.
func readsAlike(own, original protoreflect.MessageDescriptor, depth int) bool {
	const maxDepth = 6
	for i := 0; i < original.Fields().Len() && depth < maxDepth; i++ {
		field := original.Fields().Get(i)
		same := own.Fields().ByNumber(field.Number())
		switch {
		case same == nil, same.Kind() != field.Kind(), same.IsList() != field.IsList():
			return false
		case mapping.Plain(string(same.Name())) != mapping.Plain(string(field.Name())) && hasRival(own, original, field):
			return false
		case field.Enum() != nil && !numbersAlike(same.Enum(), field.Enum()):
			return false
		case field.Message() != nil && !readsAlike(same.Message(), field.Message(), depth+1):
			return false
		}
	}
	return true
}

// hasRival looks for a field under another number that has the name of one of the course's, or its type and a number of its own.
func hasRival(own, original protoreflect.MessageDescriptor, field protoreflect.FieldDescriptor) bool {
	for i := range own.Fields().Len() {
		other := own.Fields().Get(i)
		isAdded := original.Fields().ByNumber(other.Number()) == nil
		if other.Name() == field.Name() || isAdded && other.Kind() == field.Kind() {
			return true
		}
	}
	return false
}

func numbersAlike(own, original protoreflect.EnumDescriptor) bool {
	for i := range original.Values().Len() {
		value := original.Values().Get(i)
		namesake := own.Values().ByName(value.Name())
		if own.Values().ByNumber(value.Number()) == nil || namesake != nil && namesake.Number() != value.Number() {
			return false
		}
	}
	return true
}

// isAmbiguous says that a guess has taken a field of the reply for its type alone, and has left another that is like it.
func isAmbiguous(call Call, reply protoreflect.MessageDescriptor) bool {
	taken := slices.Collect(maps.Values(call.Reply))
	for part, name := range call.Reply {
		field, _ := findLeaf(name, reply)
		isLeftOver := func(other mapping.FieldPath) bool {
			return classOf(other) == classOf(field) && Text(other) == Text(field) && !slices.Contains(taken, other.String())
		}
		if !anyWord(kindred(part[strings.LastIndex(part, ".")+1:])).MatchString(name) && slices.ContainsFunc(mapping.Leaves(reply), isLeftOver) {
			return true
		}
	}
	return false
}

package mapping

import (
	"slices"
	"strconv"
	"strings"

	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

var pathStep = lazy.MustCompile(`^(\w+)(?:\[([^\]]*)\])?$`)

// FieldPath leads into a message, as "entries[0].value" does. Without an index it goes into every item of a list.
type FieldPath []hop

type hop struct {
	field protoreflect.FieldDescriptor
	// index may be a placeholder.
	index string
}

// leaf describes the values that a hop finds.
func (h hop) leaf() protoreflect.FieldDescriptor {
	if h.field.IsMap() {
		return h.field.MapValue()
	}
	return h.field
}

// ParsePath takes the placeholders that an index may have.
func ParsePath(text string, message protoreflect.MessageDescriptor, placeholders []string) (hops FieldPath, err error) {
	for word := range strings.SplitSeq(text, ".") {
		match := pathStep.FindStringSubmatch(word)
		switch {
		case match == nil:
			return nil, textfile.Hintf("write a name such as value, or entries[0].value", "%q is not a field", text)
		case message == nil:
			return nil, textfile.Hintf("end it there", "%s has no fields", hops.Field().Name())
		}
		next := hop{index: match[2]}
		next.field, err = fieldOf(message, match[1])
		if err == nil {
			err = next.checkIndex(placeholders)
		}
		if err != nil {
			return nil, err
		}
		hops, message = append(hops, next), next.leaf().Message()
	}
	return hops, nil
}

func (h hop) checkIndex(placeholders []string) error {
	gap := placeholder.FindStringSubmatch(h.index)
	_, err := strconv.ParseUint(h.index, 10, 31)
	switch {
	case h.index == "":
	case !h.field.IsList() && !h.field.IsMap():
		return textfile.Hintf("leave out the brackets", "%s is neither a list nor a map", h.field.Name())
	case gap != nil && !slices.Contains(placeholders, gap[1]):
		return textfile.Unknown("placeholder", gap[1], placeholders)
	case gap == nil && h.field.IsList() && err != nil:
		return textfile.Hintf("count from 0", "%q is not a place in the list %s", h.index, h.field.Name())
	}
	return nil
}

// Field is the last one.
func (p FieldPath) Field() protoreflect.FieldDescriptor {
	return p[len(p)-1].field
}

// Whole returns the last field as it is, list or map too. It is not valid if the path leads nowhere.
func (p FieldPath) Whole(message protoreflect.Message) protoreflect.Value {
	for _, parent := range p[:len(p)-1].values(message, nil) {
		return parent.Message().Get(p.Field())
	}
	return protoreflect.Value{}
}

// values is empty if a field is not set, where that can be told, or if an index finds nothing.
func (p FieldPath) values(message protoreflect.Message, args scenarios.Fields) []protoreflect.Value {
	found := []protoreflect.Value{protoreflect.ValueOfMessage(message)}
	for _, h := range p {
		var next []protoreflect.Value
		for _, parent := range found {
			next = append(next, h.follow(parent.Message(), Values{Texts: args}.fill(h.index, h.field))...)
		}
		found = next
	}
	return found
}

func (h hop) follow(parent protoreflect.Message, index string) (found []protoreflect.Value) {
	value := parent.Get(h.field)
	switch {
	case h.field.IsMap():
		value.Map().Range(func(key protoreflect.MapKey, item protoreflect.Value) bool {
			if index == "" || key.String() == index {
				found = append(found, item)
			}
			return true
		})
	case h.field.IsList():
		for i := range value.List().Len() {
			if index == "" || strconv.Itoa(i) == index {
				found = append(found, value.List().Get(i))
			}
		}
	case !h.field.HasPresence() || parent.Has(h.field):
		found = append(found, value)
	}
	return found
}

func (p FieldPath) texts(message protoreflect.Message, args scenarios.Fields) (texts []string) {
	for _, value := range p.values(message, args) {
		texts = append(texts, formatScalar(p[len(p)-1].leaf(), value))
	}
	return texts
}

// Fits says whether what one field holds can be put into another.
func Fits(a, b protoreflect.FieldDescriptor) bool {
	if a.IsMap() && b.IsMap() {
		return Fits(a.MapKey(), b.MapKey()) && Fits(a.MapValue(), b.MapValue())
	}
	return a.Kind() == b.Kind() && a.IsList() == b.IsList() && a.Message() == b.Message()
}

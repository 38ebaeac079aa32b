package mapping

import (
	"slices"
	"strings"

	"google.golang.org/protobuf/reflect/protoreflect"
)

// maxNesting bounds how deep Leaves and Populate go, since a message may hold itself.
const maxNesting = 4

// Leaves lists the paths to all of a message's plain values.
func Leaves(message protoreflect.MessageDescriptor) []FieldPath {
	return leavesBelow(nil, message)
}

func leavesBelow(parent FieldPath, message protoreflect.MessageDescriptor) (leaves []FieldPath) {
	const maxLeaves = 200
	for i := 0; i < message.Fields().Len() && len(parent) < maxNesting && len(leaves) < maxLeaves; i++ {
		next := hop{field: message.Fields().Get(i)}
		here := append(slices.Clone(parent), next)
		if next.leaf().Message() == nil {
			leaves = append(leaves, here)
		} else {
			leaves = append(leaves, leavesBelow(here, next.leaf().Message())...)
		}
	}
	return leaves
}

func (p FieldPath) String() string {
	var names []string
	for _, h := range p {
		names = append(names, string(h.field.Name()))
	}
	return strings.Join(names, ".")
}

// Leaf describes the values at the path's end.
func (p FieldPath) Leaf() protoreflect.FieldDescriptor {
	return p[len(p)-1].leaf()
}

// plural is the place of the first list or map, or -1.
func (p FieldPath) plural() int {
	return slices.IndexFunc(p, func(h hop) bool { return h.field.IsList() || h.field.IsMap() })
}

// IsPlural says whether the path goes through a list or a map.
func (p FieldPath) IsPlural() bool {
	return p.plural() >= 0
}

// IsMap says whether it goes through a map.
func (p FieldPath) IsMap() bool {
	return p.IsPlural() && p[p.plural()].field.IsMap()
}

// Put sets a value. In a list it is that of an item, and the items before must be there. In a map it is that of a key.
func (p FieldPath) Put(message protoreflect.Message, item int, key, text string) error {
	h, isLast := p[0], len(p) == 1
	var value protoreflect.Value
	var err error
	if isLast {
		value, err = parseScalar(h.leaf(), text)
	}
	switch {
	case err != nil:
	case h.field.IsMap():
		name, err := parseScalar(h.field.MapKey(), key)
		if err != nil {
			return err
		}
		if !isLast {
			return p[1:].Put(message.Mutable(h.field).Map().Mutable(name.MapKey()).Message(), 0, key, text)
		}
		message.Mutable(h.field).Map().Set(name.MapKey(), value)
	case h.field.IsList() && isLast:
		message.Mutable(h.field).List().Append(value)
	case h.field.IsList():
		list := message.Mutable(h.field).List()
		if item == list.Len() {
			list.AppendMutable()
		}
		return p[1:].Put(list.Get(item).Message(), 0, key, text)
	case isLast:
		message.Set(h.field, value)
	default:
		return p[1:].Put(message.Mutable(h.field).Message(), item, key, text)
	}
	return err
}

// Item is a value of a reply. Its Text is "" where a wrapper or an optional field is not set.
type Item struct {
	// Key is set in a map.
	Key, Text string
}

// Items gives one for each entry of the list or the map on the path, or else the one value.
func (p FieldPath) Items(message protoreflect.Message) (items []Item) {
	at := p.plural()
	if at < 0 {
		return []Item{{Text: strings.Join(p.texts(message, nil), "")}}
	}
	textOf := func(entry protoreflect.Value) string {
		if at == len(p)-1 {
			return formatScalar(p.Leaf(), entry)
		}
		return strings.Join(p[at+1:].texts(entry.Message(), nil), " ")
	}
	whole := p[:at+1].Whole(message)
	switch {
	case !whole.IsValid():
	case p.IsMap():
		for key, entry := range whole.Map().Range {
			items = append(items, Item{key.String(), textOf(entry)})
		}
	default:
		for i := range whole.List().Len() {
			items = append(items, Item{Text: textOf(whole.List().Get(i))})
		}
	}
	return items
}

// Populate gives a message its inner messages, which C# would otherwise see as null.
func Populate(message protoreflect.Message) {
	for _, leaf := range Leaves(message.Descriptor()) {
		parent := message
		for _, h := range leaf[:len(leaf)-1] {
			if h.field.IsList() || h.field.IsMap() || h.field.ContainingOneof() != nil {
				break
			}
			parent = parent.Mutable(h.field).Message()
		}
	}
}

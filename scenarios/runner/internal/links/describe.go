package links

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/dynamicpb"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	maxContentBytes = 500
	maxNameBytes    = 80
	anyPrefix       = "type.googleapis.com/"
)

func splitMethod(method string) (service, name string) {
	service, name, _ = strings.Cut(strings.TrimPrefix(method, "/"), "/")
	return service, name
}

// Symbols notes what must be known to describe a message: its service, and the types packed in it.
func Symbols(method string, payload []byte, into map[string]bool) {
	service, _ := splitMethod(method)
	into[service] = true
	for found := true; found && len(into) < maxQuestions; {
		_, payload, found = bytes.Cut(payload, []byte(anyPrefix))
		if found {
			// The tag of the packed value follows the name.
			end := bytes.IndexFunc(payload, func(r rune) bool { return r <= ' ' })
			name := payload[:max(0, end)]
			if end > 0 && !into[string(name)] {
				into[string(name)] = true
			} else if end < 0 {
				into[string(payload)] = true
			}
		}
	}
}

// Describe gives a short name for a message, and its fields. An envelope is named by what it holds.
// Without the type, fields are known by their numbers.
func (d *Dictionary) Describe(method string, response bool, payload []byte) (name, content string) {
	service, name := splitMethod(method)
	w := &writer{dictionary: d}
	var message protoreflect.Message
	s, ok := d.find(service).(protoreflect.ServiceDescriptor)
	if ok {
		m := s.Methods().ByName(protoreflect.Name(name))
		if m != nil && response {
			message = decode(m.Output(), payload)
		} else if m != nil {
			message = decode(m.Input(), payload)
		}
	}
	if message == nil {
		w.unknown(payload)
	} else {
		w.fields(message, 0)
	}
	if w.enclosed != nil {
		name = strings.Join(slices.Compact(w.enclosed), ", ")
	} else if response {
		name += " reply"
	}
	return textfile.Shorten(name, maxNameBytes), textfile.Shorten(w.String(), maxContentBytes)
}

func decode(descriptor protoreflect.MessageDescriptor, payload []byte) protoreflect.Message {
	message := dynamicpb.NewMessage(descriptor)
	if proto.Unmarshal(payload, message) == nil {
		return message
	}
	return nil
}

type writer struct {
	strings.Builder
	dictionary *Dictionary
	// enclosed names the outermost message's packed messages and chosen alternatives.
	enclosed []string
}

func (w *writer) full() bool {
	return w.Len() > maxContentBytes
}

func (w *writer) fields(m protoreflect.Message, depth int) {
	separator := ""
	for i, fields := 0, m.Descriptor().Fields(); i < fields.Len() && !w.full(); i++ {
		field := fields.Get(i)
		if !m.Has(field) {
			continue
		}
		w.WriteString(separator + string(field.Name()) + ": ")
		oneof := field.ContainingOneof()
		if depth == 0 && oneof != nil && !oneof.IsSynthetic() && field.Message() != nil {
			w.enclosed = append(w.enclosed, string(field.Message().Name()))
		}
		w.field(field, m.Get(field), depth)
		separator = ", "
	}
	if len(m.GetUnknown()) > 0 {
		w.WriteString(separator)
		w.unknown(m.GetUnknown())
	}
}

func (w *writer) field(field protoreflect.FieldDescriptor, value protoreflect.Value, depth int) {
	switch {
	case field.IsList():
		w.WriteByte('[')
		for i := 0; i < value.List().Len() && !w.full(); i++ {
			if i > 0 {
				w.WriteString(", ")
			}
			w.value(field, value.List().Get(i), depth)
		}
		w.WriteByte(']')
	case field.IsMap():
		var keys []protoreflect.MapKey
		value.Map().Range(func(key protoreflect.MapKey, _ protoreflect.Value) bool {
			keys = append(keys, key)
			return true
		})
		slices.SortFunc(keys, func(a, b protoreflect.MapKey) int { return strings.Compare(a.String(), b.String()) })
		w.WriteByte('{')
		for i := 0; i < len(keys) && !w.full(); i++ {
			if i > 0 {
				w.WriteString(", ")
			}
			w.WriteString(keys[i].String() + ": ")
			w.value(field.MapValue(), value.Map().Get(keys[i]), depth+1)
		}
		w.WriteByte('}')
	default:
		w.value(field, value, depth)
	}
}

func (w *writer) value(field protoreflect.FieldDescriptor, value protoreflect.Value, depth int) {
	switch {
	case field.Message() != nil:
		w.message(value.Message(), depth)
	case field.Enum() != nil && field.Enum().Values().ByNumber(value.Enum()) != nil:
		w.WriteString(string(field.Enum().Values().ByNumber(value.Enum()).Name()))
	case field.Kind() == protoreflect.StringKind:
		w.WriteString(strconv.Quote(value.String()))
	case field.Kind() == protoreflect.BytesKind:
		w.bytes(value.Bytes())
	default:
		w.WriteString(value.String())
	}
}

func (w *writer) message(m protoreflect.Message, depth int) {
	packed := w.unpack(m)
	if packed != nil {
		m = packed
		w.WriteString(string(m.Descriptor().Name()))
		if depth == 0 {
			w.enclosed = append(w.enclosed, string(m.Descriptor().Name()))
		}
	}
	w.WriteByte('{')
	w.fields(m, depth+1)
	w.WriteByte('}')
}

// unpack returns what an Any holds, or nil.
func (w *writer) unpack(m protoreflect.Message) protoreflect.Message {
	fields := m.Descriptor().Fields()
	if m.Descriptor().FullName() != "google.protobuf.Any" || fields.Len() != 2 {
		return nil
	}
	payload, _ := m.Get(fields.Get(1)).Interface().([]byte)
	packed, ok := w.dictionary.find(strings.TrimPrefix(m.Get(fields.Get(0)).String(), anyPrefix)).(protoreflect.MessageDescriptor)
	if ok {
		return decode(packed, payload)
	}
	return nil
}

func (w *writer) bytes(data []byte) {
	text := string(data)
	if utf8.ValidString(text) && textfile.Printable(text) == text {
		w.WriteString(strconv.Quote(text))
	} else {
		w.WriteString("(" + textfile.Count(len(data), "byte") + ")")
	}
}

func (w *writer) unknown(payload []byte) {
	for separator := ""; len(payload) > 0 && !w.full(); separator = ", " {
		number, kind, length := protowire.ConsumeField(payload)
		w.WriteString(separator)
		if length < 0 {
			w.bytes(payload)
			return
		}
		_, _, tag := protowire.ConsumeTag(payload)
		value := payload[tag:length]
		_, _ = fmt.Fprintf(w, "#%d: ", number)
		payload = payload[length:]
		switch kind {
		case protowire.VarintType:
			n, _ := protowire.ConsumeVarint(value)
			w.WriteString(strconv.FormatInt(int64(n), 10))
		case protowire.BytesType:
			data, _ := protowire.ConsumeBytes(value)
			w.bytes(data)
		default:
			_, _ = fmt.Fprintf(w, "0x%x", value)
		}
	}
}

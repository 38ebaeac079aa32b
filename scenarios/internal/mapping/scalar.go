package mapping

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

// parseScalar gives the zero value for "".
func parseScalar(field protoreflect.FieldDescriptor, text string) (protoreflect.Value, error) {
	var value any
	var err error
	digits := cmp.Or(text, "0")
	switch field.Kind() {
	case protoreflect.StringKind:
		value = text
	case protoreflect.BytesKind:
		value = []byte(text)
	case protoreflect.BoolKind:
		value, err = strconv.ParseBool(strings.ToLower(digits))
	case protoreflect.EnumKind:
		return parseEnum(field.Enum(), digits)
	case protoreflect.Int32Kind, protoreflect.Sint32Kind, protoreflect.Sfixed32Kind:
		n, failure := strconv.ParseInt(digits, 10, 32)
		value, err = int32(n), failure
	case protoreflect.Int64Kind, protoreflect.Sint64Kind, protoreflect.Sfixed64Kind:
		value, err = strconv.ParseInt(digits, 10, 64)
	case protoreflect.Uint32Kind, protoreflect.Fixed32Kind:
		n, failure := strconv.ParseUint(digits, 10, 32)
		value, err = uint32(n), failure
	case protoreflect.Uint64Kind, protoreflect.Fixed64Kind:
		value, err = strconv.ParseUint(digits, 10, 64)
	case protoreflect.FloatKind:
		n, failure := strconv.ParseFloat(digits, 32)
		value, err = float32(n), failure
	default:
		value, err = strconv.ParseFloat(digits, 64)
	}
	if err != nil {
		return protoreflect.Value{}, textfile.Hintf("give it a value of that type", "the field %s is of type %s, and cannot hold %q", field.Name(), field.Kind(), text)
	}
	return protoreflect.ValueOf(value), nil
}

func parseEnum(enum protoreflect.EnumDescriptor, text string) (protoreflect.Value, error) {
	var names []string
	for i := range enum.Values().Len() {
		value := enum.Values().Get(i)
		names = append(names, string(value.Name()))
		if Plain(string(value.Name())) == Plain(text) || strconv.Itoa(int(value.Number())) == text {
			return protoreflect.ValueOfEnum(value.Number()), nil
		}
	}
	return protoreflect.Value{}, textfile.Unknown("value of "+string(enum.Name()), text, names)
}

func formatScalar(field protoreflect.FieldDescriptor, value protoreflect.Value) string {
	switch field.Kind() {
	case protoreflect.BytesKind:
		return strings.ToValidUTF8(string(value.Bytes()), "?")
	case protoreflect.FloatKind:
		return strconv.FormatFloat(value.Float(), 'f', -1, 32)
	case protoreflect.DoubleKind:
		return strconv.FormatFloat(value.Float(), 'f', -1, 64)
	case protoreflect.EnumKind:
		named := field.Enum().Values().ByNumber(value.Enum())
		if named != nil {
			return string(named.Name())
		}
	}
	return value.String()
}

// IsNumber says whether a field holds numbers.
func IsNumber(field protoreflect.FieldDescriptor) bool {
	return !slices.Contains([]protoreflect.Kind{
		protoreflect.StringKind, protoreflect.BytesKind, protoreflect.BoolKind, protoreflect.EnumKind, protoreflect.MessageKind, protoreflect.GroupKind,
	}, field.Kind())
}

package mapping

import (
	"slices"
	"strconv"
	"strings"

	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/number"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

var (
	comparison = lazy.MustCompile(`^(not\s+)?([^\s=!]+)(?:\s*(!=|==?)\s*(.+))?$`)
	reading    = lazy.MustCompile(`^(count\s+)?([^\s+=!-]+)(?:\s*([+-])\s*(\d{1,9})|\s+as\s+(\S*)\{\}(\S*))?(?:\s+if\s+(.+))?$`)
	constant   = lazy.MustCompile(`^(true|false|absent|-?\d+)$`)
)

// Condition is something that holds of a reply, such as "status = NOT_LEADER", "found" or "not found".
type Condition func(reply protoreflect.Message, args scenarios.Fields) bool

// ParseCondition takes the placeholders that an index may have.
func ParseCondition(text string, message protoreflect.MessageDescriptor, placeholders []string) (Condition, error) {
	match := comparison.FindStringSubmatch(strings.TrimSpace(text))
	if match == nil {
		return nil, textfile.Hintf(`write "found", "not found" or "status = OK"`, "%q is not a condition", text)
	}
	hops, err := ParsePath(match[2], message, placeholders)
	if err != nil {
		return nil, err
	}
	leaf, compares := hops[len(hops)-1].leaf(), match[3] != ""
	// A field alone stands for "field != its zero value".
	negated := (match[1] != "") != (match[3] == "!=" || !compares)
	if leaf.Message() != nil && !compares {
		return func(reply protoreflect.Message, args scenarios.Fields) bool {
			return (hops.values(reply, args) == nil) != negated
		}, nil
	}
	if leaf.Message() != nil {
		return nil, hops.errNotScalar()
	}
	wanted, err := parseScalar(leaf, strings.Trim(match[4], `"'`))
	if err != nil {
		return nil, err
	}
	zero, _ := parseScalar(leaf, "")
	return func(reply protoreflect.Message, args scenarios.Fields) bool {
		texts := hops.texts(reply, args)
		if texts == nil {
			return wanted.Equal(zero) != negated
		}
		return (texts[0] == formatScalar(leaf, wanted)) != negated
	}, nil
}

func (p FieldPath) errNotScalar() error {
	return textfile.Hintf("name one of its fields after a dot: "+strings.Join(fieldNames(p[len(p)-1].leaf().Message()), ", "), "%s is a message", p.Field().Name())
}

// Expression reads one result from a reply.
type Expression struct {
	// IsNumber says that it comes from a field of numbers whose 0 cannot be told from no value.
	IsNumber bool
	// IsTruth says that it is always true or false.
	IsTruth bool
	// Read gives "" if the reply has no such value.
	Read func(reply protoreflect.Message, args scenarios.Fields) string
}

// ParseExpression reads a constant, a condition, or a field in one of the forms "entries[0].value", "index + 1",
// "count entries" and "tuple as <{}>". Those may end with "if found".
func ParseExpression(text string, message protoreflect.MessageDescriptor, placeholders []string) (Expression, error) {
	text = strings.TrimSpace(text)
	if constant.MatchString(text) {
		return Expression{IsTruth: text == "true" || text == "false", Read: func(protoreflect.Message, scenarios.Fields) string { return text }}, nil
	}
	match := reading.FindStringSubmatch(text)
	if match == nil {
		holds, err := ParseCondition(text, message, placeholders)
		return Expression{IsTruth: true, Read: func(reply protoreflect.Message, args scenarios.Fields) string {
			return strconv.FormatBool(holds(reply, args))
		}}, err
	}
	e, err := parseReading(match, message, placeholders)
	if err != nil || match[7] == "" {
		return e, err
	}
	holds, err := ParseCondition(match[7], message, placeholders)
	return Expression{Read: func(reply protoreflect.Message, args scenarios.Fields) string {
		if !holds(reply, args) {
			return ""
		}
		return e.Read(reply, args)
	}}, err
}

func parseReading(match []string, message protoreflect.MessageDescriptor, placeholders []string) (Expression, error) {
	hops, err := ParsePath(match[2], message, placeholders)
	if err != nil {
		return Expression{}, err
	}
	if match[1] != "" {
		return Expression{Read: func(reply protoreflect.Message, args scenarios.Fields) string {
			return strconv.Itoa(len(hops.values(reply, args)))
		}}, nil
	}
	leaf := hops[len(hops)-1].leaf()
	if leaf.Message() != nil {
		return Expression{}, hops.errNotScalar()
	}
	offset, _ := strconv.ParseInt(match[3]+match[4], 10, 64)
	mayLack := slices.ContainsFunc(hops, func(h hop) bool { return h.field.HasPresence() || h.field.IsList() || h.field.IsMap() })
	return Expression{IsNumber: IsNumber(leaf) && !mayLack, IsTruth: leaf.Kind() == protoreflect.BoolKind, Read: func(reply protoreflect.Message, args scenarios.Fields) string {
		texts := hops.texts(reply, args)
		for i, text := range texts {
			texts[i] = strings.TrimSuffix(strings.TrimPrefix(text, match[5]), match[6])
			count, isWhole := number.Whole(text)
			if isWhole && offset != 0 {
				texts[i] = strconv.FormatInt(count+offset, 10)
			}
		}
		return strings.Join(texts, ",")
	}}, nil
}

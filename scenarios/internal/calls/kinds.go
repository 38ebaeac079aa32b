package calls

import (
	"strings"

	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/mapping"
)

func isText(p mapping.FieldPath) bool {
	return p.Leaf().Kind() == protoreflect.StringKind
}

// Value fits one number, or one text that may hold a number.
func Value(p mapping.FieldPath) bool {
	return !p.IsPlural() && (mapping.IsNumber(p.Leaf()) || isText(p))
}

// Text fits one text.
func Text(p mapping.FieldPath) bool {
	return !p.IsPlural() && isText(p)
}

// Flag fits one truth value, text or enum.
func Flag(p mapping.FieldPath) bool {
	return Text(p) || !p.IsPlural() && (p.Leaf().Kind() == protoreflect.BoolKind || p.Leaf().Kind() == protoreflect.EnumKind)
}

// Texts fits a list of texts.
func Texts(p mapping.FieldPath) bool {
	return p.IsPlural() && !p.IsMap() && isText(p)
}

// Values fits a list or a map of numbers or texts.
func Values(p mapping.FieldPath) bool {
	return p.IsPlural() && (mapping.IsNumber(p.Leaf()) || isText(p))
}

// Status is the part of a reply that says whether all went well.
const Status = "status"

// The parts that the operations of any assignment may have.
var (
	NumberPart  = Part{Name: Number, Fits: Value, Names: lazy.MustCompile(`seq|counter|nonce|(req|request|msg|message|op|operation|command|cmd|tx|transaction)(id|num|number|no)$|(^|\.)(n|num|number|count)$`)}
	AddressPart = Part{Name: Address, Fits: Text, Names: lazy.MustCompile(`url|address|endpoint`)}
	ClientPart  = Part{Name: Client, Fits: Value, Names: lazy.MustCompile(`(client|customer|sender|user|process|caller|from|origin|pid)[^.]*$|(client|customer)\.(id|name)$`)}
	// BareID is the client, unless another field is.
	BareID     = []Part{{Name: Client, Fits: Value, Names: bareID}, {Name: Number, Fits: Value, Names: bareID}}
	StatusPart = Part{Name: Status, Fits: Flag, Names: lazy.MustCompile(`(^|\.|is)(ok|ack)$|succe|status|done|accept|result|outcome|commit|frozen|error|fail|abort`)}

	bareID    = lazy.MustCompile(`(^|\.)(id|name)$`)
	badName   = lazy.MustCompile(`(?i)frozen|error|fail|abort`)
	badStatus = lazy.MustCompile(`(?i)^(no|false)$|nok|nack|not|fail|err|frozen|refus|reject|insuff|abort|denied|unavail|unsucc`)
)

// Refuses says whether a reply's status is a bad one.
func (r Reply) Refuses() bool {
	text := r.Text(Status)
	if r.Has(Status) && badName.MatchString(r.Field(Status)) {
		return text != "" && text != "false" && !strings.Contains(strings.ToLower(text), "none")
	}
	return badStatus.MatchString(text)
}

var numeral = lazy.MustCompile(`-?\d+([.,]\d+)?([eE][+-]?\d{1,2})?`)

// NumberIn gives the last number in a text, with a point for its comma, or "".
func NumberIn(text string) string {
	all := numeral.FindAllString(text, -1)
	if all == nil {
		return ""
	}
	return strings.Replace(all[len(all)-1], ",", ".", 1)
}

package dadtkv

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
)

// The parts of a transaction's request and reply that have a value for each key.
const (
	readPart  = "read"
	valuePart = "value"
)

var (
	aboutReads  = lazy.MustCompile(`read|get`)
	aboutValues = lazy.MustCompile(`val[^.]*$|val[^.]*\.`)
)

// operations lists the forms that a transaction takes in the students' own .proto files.
var operations = []calls.Operation{{
	Name: transactionOp, Methods: lazy.MustCompile(`(?i)submit|transaction|^tx|execute`), Services: lazy.MustCompile(`(?i)client|store|dad|tkv|transac`),
	Request: slices.Concat([]calls.Part{
		calls.AddressPart, calls.NumberPart, calls.ClientPart,
		{Name: readPart, Fits: calls.Texts, Names: aboutReads, Unless: lazy.MustCompile(`\.val`)},
		{Name: readPart, Fits: calls.Texts, Unless: lazy.MustCompile(`writ|val|\.`)},
		{Name: readPart, Fits: calls.Texts, Unless: lazy.MustCompile(`writ|val`), Required: true},
		{Name: calls.Key, Fits: calls.Texts, Names: lazy.MustCompile(`(key|name|id)s?$`), Unless: aboutReads},
		{Name: valuePart, Fits: calls.Values, Names: aboutValues, Unless: aboutReads},
		{Name: calls.Key, Fits: calls.Texts, Unless: aboutReads},
		{Name: valuePart, Fits: calls.Values, Unless: aboutReads, Required: true},
	}, calls.BareID),
	Reply: []calls.Part{
		{Name: calls.Key, Fits: calls.Texts, Names: lazy.MustCompile(`(key|name|id)s?$`)},
		{Name: valuePart, Fits: calls.Values, Names: aboutValues},
		{Name: valuePart, Fits: calls.Values},
		calls.StatusPart,
	},
}}

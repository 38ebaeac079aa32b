package boneybank

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
)

// primaryPart is the part of a reply that says whether the primary gave it.
const primaryPart = "primary"

var (
	servesClients = lazy.MustCompile(`(?i)bank|bankClient|client|account`)
	notMoney      = lazy.MustCompile(`id$|seq|slot|number|port|primary|status|type`)

	identityParts = []calls.Part{calls.AddressPart, calls.NumberPart, calls.ClientPart, {Name: ledger.AccountField, Fits: calls.Text, Names: lazy.MustCompile(`account`)}}
	readParts     = slices.Concat(identityParts, calls.BareID)
	transferParts = slices.Concat(
		identityParts, []calls.Part{{Name: ledger.AmountField, Fits: calls.Value, Names: lazy.MustCompile(`amm?ount|val|money|quant|sum`)}},
		calls.BareID, []calls.Part{{Name: ledger.AmountField, Fits: calls.Value, Required: true}},
	)
	replyParts = []calls.Part{
		{Name: ledger.BalanceField, Fits: calls.Value, Names: lazy.MustCompile(`balance|saldo|total`), Unless: lazy.MustCompile(`old|prev`)},
		{Name: primaryPart, Fits: calls.Flag, Names: lazy.MustCompile(`primary|leader|role|backup|server(type|state)`)},
		calls.StatusPart, calls.NumberPart,
	}
)

// operations lists the forms that the operations take in the students' own .proto files.
var operations = []calls.Operation{
	{Name: ledger.Deposit, Methods: lazy.MustCompile(`(?i)deposit`), Services: servesClients, Request: transferParts, Reply: replyParts, Answer: ledger.BalanceField},
	{
		Name: ledger.Withdraw, Methods: lazy.MustCompile(`(?i)withdr`), Services: servesClients, Request: transferParts, Answer: ledger.BalanceField,
		Reply: append(slices.Clone(replyParts), calls.Part{Name: ledger.ValueField, Fits: calls.Value, Unless: notMoney}),
	},
	{
		Name: ledger.Read, Methods: lazy.MustCompile(`(?i)^read|balance`), Services: servesClients, Request: readParts, Answer: ledger.BalanceField,
		Reply: append(slices.Clone(replyParts), calls.Part{Name: ledger.BalanceField, Fits: calls.Value, Unless: notMoney}),
	},
	{
		Name: compareAndSwap, Methods: lazy.MustCompile(`(?i)compare|swap|^cas$`), Services: lazy.MustCompile(`(?i)boney|elect|swap`),
		Request: slices.Concat([]calls.Part{
			{Name: slotField, Fits: calls.Value, Names: lazy.MustCompile(`slot|instance|epoch|round|index|key`), Required: true},
			{Name: proposalField, Fits: calls.Value, Names: lazy.MustCompile(`val|leader|primary|propos|candidate`), Unless: lazy.MustCompile(`old|expect`)},
			calls.AddressPart, calls.ClientPart, {Name: proposalField, Fits: calls.Value, Required: true},
		}, calls.BareID),
		Reply: []calls.Part{
			{Name: ledger.ValueField, Fits: calls.Value, Names: lazy.MustCompile(`val|leader|primary|result|elected`)},
			{Name: ledger.ValueField, Fits: calls.Value, Unless: lazy.MustCompile(`slot`)},
		},
	},
}

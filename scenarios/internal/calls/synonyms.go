package calls

import (
	"cmp"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/mapping"
)

// synonyms has the words by which courses name operations, arguments and results, the likeliest first.
var synonyms = map[string]string{
	"put": "put set write store insert add out", "get": "get read range fetch lookup", "swap": "swap cas compareandswap compareandset",
	"update": "putif conditionalput update", "delete": "delete remove del", "write": "write set put store", "read": "read get balance lookup inquir query",
	"deposit": "deposit credit payin", "withdraw": "withdraw withdrawal debit payout", "transfer": "transfer move send pay",
	"append": "append add propose submit push", "list": "list readall getall entries dump log", "take": "take in remove",

	"key": "key name k", "value": "value val tuple data entry item payload result v", "old": "expected old previous compare", "new": "new value val",
	"version": "version timestamp revision", "ok": "ok success succeeded swapped accepted applied ack", "amount": "amount cents value sum",
	"account": "account name user id", "from": "from source src sender payer", "to": "to target destination dest dst receiver payee",
	"balance": "balance amount value", "position": "position index offset seq", "entries": "entries values items", "length": "length size count",
	"pattern": "pattern template search query tuple",

	"client": "clientid client", "number": "sequence seq number", "request_id": "requestid reqid",
}

// Likeness is 0 for a name that has nothing to do with a word.
func Likeness(name, word string) int {
	for rank, synonym := range strings.Fields(cmp.Or(synonyms[word], word)) {
		switch {
		case mapping.Plain(name) == synonym:
			return 200 - rank
		case len(synonym) > 2 && strings.Contains(mapping.Plain(name), synonym):
			return 100 - rank
		}
	}
	return 0
}

// kindred lists a name, and the synonyms of the words that it is most like.
func kindred(name string) []string {
	best, words := 1, []string{}
	for word, all := range synonyms {
		switch likeness := Likeness(name, word); {
		case likeness > best:
			best, words = likeness, strings.Fields(all)
		case likeness == best:
			words = append(words, strings.Fields(all)...)
		}
	}
	words = slices.DeleteFunc(words, func(word string) bool { return len(word) < 3 })
	return append(words, mapping.Plain(name))
}

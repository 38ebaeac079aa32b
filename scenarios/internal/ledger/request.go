// Package ledger is what the assignments that keep accounts share: their operations, their money,
// and the checks of what clients were told.
package ledger

import (
	"fmt"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/number"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// The operations, and the fields of their requests and results.
const (
	Deposit  = "deposit"
	Withdraw = "withdraw"
	Read     = "read"

	AccountField = "account"
	AmountField  = "amount"
	ValueField   = "value"
	BalanceField = "balance"
)

var (
	// An account starts with a letter, or "D 1 000" would be a deposit of 0 into account 1.
	accountName  = lazy.MustCompile(`^\pL([\pL\pN_.-]*[\pL\pN_-])?$`)
	transferText = lazy.MustCompile(`(?i)^(deposit|withdraw)s? (\S+)(?: (?:into|to|from|in) (?:account )?(\S+))?$`)
	readText     = lazy.MustCompile(`(?i)^reads?(?: the balance(?: of (?:account )?(\S+))?| (?:account )?(\S+))?$`)
)

func checkAccount(account string) error {
	if len(account) > 64 || account != "" && !accountName.MatchString(account) {
		return textfile.Hintf("an account's name is a letter and up to 63 more letters or digits; an amount has no spaces", "%q cannot be an account", account)
	}
	return nil
}

// NewRequest checks an operation's parts. The default account has no name.
func NewRequest(op, account, amount string) (scenarios.Request, error) {
	if err := checkAccount(account); err != nil {
		return scenarios.Request{}, err
	}
	request := scenarios.Request{Op: op, Args: scenarios.Fields{}, Text: op}
	if op != Read {
		amount, err := parseAmount(amount)
		if err != nil {
			return scenarios.Request{}, err
		}
		request.Args[AmountField] = amount
		request.Text += " " + amount
	}
	if account != "" {
		request.Args[AccountField] = account
		request.Text += map[string]string{Deposit: " into ", Withdraw: " from ", Read: " "}[op] + account
	}
	return request, nil
}

// ParseRequest reports false for a text that is no operation on an account.
func ParseRequest(text string) (request scenarios.Request, known bool, err error) {
	text = strings.Join(strings.Fields(text), " ")
	if match := transferText.FindStringSubmatch(text); match != nil {
		request, err = NewRequest(strings.ToLower(match[1]), match[3], match[2])
		return request, true, err
	}
	if match := readText.FindStringSubmatch(text); match != nil {
		request, err = NewRequest(Read, match[1]+match[2], "")
		return request, true, err
	}
	return request, false, nil
}

// Phrase words a request to follow "client 7".
func Phrase(request scenarios.Request) string {
	if request.Op == Read && request.Args[AccountField] == "" {
		return "reads the balance" + strings.TrimPrefix(request.Text, Read)
	}
	return strings.Replace(request.Text, " ", "s ", 1)
}

// Answer reads the money in a reply.
func Answer(op, value, balance string) scenarios.Answer {
	answer := scenarios.Answer{Result: scenarios.Fields{}}
	take := func(field, text string) {
		if isShortest(text) {
			answer.Result[field] = text
			return
		}
		money, isNumber := RepliedNumber(text)
		if isNumber {
			answer.Result[field] = money.String()
			return
		}
		answer.Result[field] = textfile.Shorten(text, 60)
		answer.Flaw = fmt.Sprintf("its %s %q is not a decimal number", field, answer.Result[field])
	}
	take(BalanceField, balance)
	if op == Withdraw {
		take(ValueField, value)
	}
	return answer
}

// ReadOperation is an Assignment's, for a line of a history.
func ReadOperation(fields scenarios.Fields, answered bool) (request scenarios.Request, answer scenarios.Answer, err error) {
	op := fields["op"]
	if op != Deposit && op != Withdraw && op != Read {
		return request, answer, textfile.Unknown("op", op, []string{Deposit, Withdraw, Read})
	}
	if request, err = NewRequest(op, fields[AccountField], fromTable(fields[AmountField])); err != nil || !answered {
		return request, answer, err
	}
	if answer = Answer(op, fromTable(fields[ValueField]), fromTable(fields[BalanceField])); answer.Flaw != "" {
		err = textfile.Hintf(`write money as a decimal string, such as "10.5"`, "the %s was answered, but %s", op, answer.Flaw)
	}
	answer.Seq, _ = number.Whole(fields["seq"])
	return request, answer, err
}

package boneybank

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// The operations, and the fields of their requests and results.
const (
	deposit        = "deposit"
	withdraw       = "withdraw"
	read           = "read"
	compareAndSwap = "compareAndSwap"

	accountField  = "account"
	amountField   = "amount"
	slotField     = "slot"
	proposalField = "proposal"
	valueField    = "value"
	balanceField  = "balance"
)

var (
	// An account starts with a letter, or "D 1 000" would be a deposit of 0 into account 1.
	accountName  = regexp.MustCompile(`^\pL([\pL\pN_.-]*[\pL\pN_-])?$`)
	transferText = regexp.MustCompile(`(?i)^(deposit|withdraw)s? (\S+)(?: (?:into|to|from|in) (?:account )?(\S+))?$`)
	readText     = regexp.MustCompile(`(?i)^reads?(?: the balance(?: of (?:account )?(\S+))?| (?:account )?(\S+))?$`)
	swapText     = regexp.MustCompile(`(?i)^(?:calls? )?compareAndSwap ?\( ?(\d{1,9}) ?, ?(\d{1,9}) ?\)$`)
	proposalText = regexp.MustCompile(`(?i)^proposes? (\d{1,9}) for slot (\d{1,9})$`)
)

func checkAccount(account string) error {
	if len(account) > 64 || account != "" && !accountName.MatchString(account) {
		return textfile.Hintf("an account's name is a letter and up to 63 more letters or digits; an amount has no spaces", "%q cannot be an account", account)
	}
	return nil
}

// bankRequest checks an operation's parts. The default account has no name.
func bankRequest(op, account, amount string) (scenarios.Request, error) {
	if err := checkAccount(account); err != nil {
		return scenarios.Request{}, err
	}
	request := scenarios.Request{Op: op, Args: scenarios.Fields{}, Text: op}
	if op != read {
		amount, err := parseAmount(amount)
		if err != nil {
			return scenarios.Request{}, err
		}
		request.Args[amountField] = amount
		request.Text += " " + amount
	}
	if account != "" {
		request.Args[accountField] = account
		request.Text += map[string]string{deposit: " into ", withdraw: " from ", read: " "}[op] + account
	}
	return request, nil
}

func swapRequest(slot, proposal int) scenarios.Request {
	return scenarios.Request{
		Op: compareAndSwap, Text: fmt.Sprintf("compareAndSwap(%d, %d)", slot, proposal),
		Args: scenarios.Fields{slotField: strconv.Itoa(slot), proposalField: strconv.Itoa(proposal)},
	}
}

// number reads what is known to be digits.
func number(text string) int {
	n, _ := strconv.Atoi(text)
	return n
}

func parseRequest(text string) (scenarios.Request, error) {
	text = strings.Join(strings.Fields(text), " ")
	if match := transferText.FindStringSubmatch(text); match != nil {
		return bankRequest(strings.ToLower(match[1]), match[3], match[2])
	}
	if match := readText.FindStringSubmatch(text); match != nil {
		return bankRequest(read, match[1]+match[2], "")
	}
	if match := swapText.FindStringSubmatch(text); match != nil {
		return swapRequest(number(match[1]), number(match[2])), nil
	}
	if match := proposalText.FindStringSubmatch(text); match != nil {
		return swapRequest(number(match[2]), number(match[1])), nil
	}
	return scenarios.Request{}, textfile.Unknown("operation", text, []string{
		"deposit 10", "withdraw 10", "read", "deposit 10 into alice", "withdraw 10 from alice", "read alice", "compareAndSwap(1, 4)",
	})
}

func phrase(request scenarios.Request) string {
	switch {
	case request.Op == compareAndSwap:
		return "calls " + request.Text
	case request.Text == read:
		return "reads the balance"
	}
	return strings.Replace(request.Text, " ", "s ", 1)
}

func admit(s *scenarios.Scenario, request scenarios.Request) error {
	banks, proposal := s.Group(bank), request.Args[proposalField]
	switch {
	case request.Op != compareAndSwap && len(banks) == 0:
		return textfile.Hintf("declare bank servers first", "no bank server could answer %q", request.Text)
	case request.Op != compareAndSwap:
		return nil
	case proposal == "0" || request.Args[slotField] == "0":
		return textfile.Hintf("slots and values count from 1", "%s has a 0", request.Text)
	case len(banks) > 0 && !slices.Contains(banks, proposal):
		return textfile.Hintf("propose "+textfile.List(banks, "or"), "%s would elect a primary that is no bank server", request.Text)
	}
	return nil
}

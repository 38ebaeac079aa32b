package boneybank

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// The operation that only Boney has, and the fields of its requests.
const (
	compareAndSwap = "compareAndSwap"
	slotField      = "slot"
	proposalField  = "proposal"
)

var (
	swapText     = lazy.MustCompile(`(?i)^(?:calls? )?compareAndSwap ?\( ?(\d{1,9}) ?, ?(\d{1,9}) ?\)$`)
	proposalText = lazy.MustCompile(`(?i)^proposes? (\d{1,9}) for slot (\d{1,9})$`)
)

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
	if request, known, err := ledger.ParseRequest(text); known {
		return request, err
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
	if request.Op == compareAndSwap {
		return "calls " + request.Text
	}
	return ledger.Phrase(request)
}

func admit(s *scenarios.Scenario, request scenarios.Request) error {
	banks, proposal := s.Group(bank), request.Args[proposalField]
	switch {
	case request.Op != compareAndSwap && len(banks) == 0:
		return textfile.Hintf("declare bank servers first", "no bank server could answer %q", request.Text)
	case request.Op != compareAndSwap:
		return nil
	case proposal == "0" || request.Args[slotField] == "0":
		return textfile.Hintf("slots and values start at 1", "%s has a 0", request.Text)
	case len(banks) > 0 && !slices.Contains(banks, proposal):
		return textfile.Hintf("propose "+textfile.List(banks, "or"), "%s would elect a primary that is not a bank server", request.Text)
	}
	return nil
}

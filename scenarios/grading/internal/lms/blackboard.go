package lms

import (
	"io"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const maxReceiptBytes = 64 << 10

var (
	// blackboardName has the assignment with the user, the time of the attempt, and the file's own name,
	// which the attempt's receipt lacks. The word for "attempt" is in the course's language.
	blackboardName = lazy.MustCompile(`^(.+_.+)_\pL+_(\d{4}(?:-\d\d){5})(?:_(.+)|\.txt)$`)
	receiptLine    = lazy.MustCompile(`^[^:\n]+: *(.+?) \((.+)\) *\n`)
)

// fromBlackboard takes each user's last attempt.
func fromBlackboard(items []*item) (handins []Handin, others []*item) {
	groups, others := group(items, func(it *item) string {
		match := blackboardName.FindStringSubmatch(it.name)
		if match == nil {
			return ""
		}
		return match[1]
	})
	for _, files := range groups {
		head, last := "", ""
		for _, it := range files {
			match := blackboardName.FindStringSubmatch(it.name)
			head, last = match[1], max(last, match[2])
		}
		user := head[strings.LastIndexByte(head, '_')+1:]
		sender := scenarios.Student{Name: user, Login: user}
		h := Handin{Provenance: scenarios.Provenance{Platform: scenarios.Blackboard, ID: head}}
		h.HandedIn = last[:len(time.DateOnly)] + " " + strings.ReplaceAll(last[len(time.DateOnly)+1:], "-", ":")
		var attempt []*item
		for _, it := range files {
			switch match := blackboardName.FindStringSubmatch(it.name); {
			case match[2] != last:
			case match[3] == "":
				readReceipt(it, head, &sender)
			default:
				attempt, h.Parts = append(attempt, it), append(h.Parts, it.as(match[3]))
			}
		}
		h.Name, h.Senders, h.Aliases, h.TextOnly = sender.Login, []scenarios.Student{sender}, aliasesOf(attempt), h.Parts == nil
		handins = append(handins, h)
	}
	return handins, others
}

// readReceipt learns the full name, and where a user name with an underscore begins.
func readReceipt(it *item, head string, sender *scenarios.Student) {
	var data []byte
	_ = it.Read(func(receipt io.Reader) (err error) {
		data, err = io.ReadAll(io.LimitReader(receipt, maxReceiptBytes))
		return err
	})
	file, err := textfile.Decode(it.name, tree.MendEncoding(data))
	if err != nil {
		return
	}
	if match := receiptLine.FindStringSubmatch(file.Text); match != nil && strings.HasSuffix(head, "_"+match[2]) {
		sender.Name, sender.Login = match[1], match[2]
	}
}

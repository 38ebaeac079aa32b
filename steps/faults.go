package steps

import (
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const inSlots = `in slots? (\d+(?:\s*[-–]\s*\d+)?),? `

// fault makes a sentence whose groups, after the slots, are From and To.
func fault(kind scenarios.FaultKind, pattern, example string, amounts func(f *scenarios.Fault, text string) error) sentence {
	return sentence{pattern: inSlots + pattern, example: "in slot 2 " + example, apply: func(d *draft, args []string) (err error) {
		f := scenarios.Fault{Kind: kind, From: assignment.SplitList(args[1])}
		if f.Slots, err = scenarios.ParseSpan(args[0], scenarios.MaxSlots); err != nil {
			return err
		}
		if amounts != nil {
			args, err = args[:len(args)-1], amounts(&f, args[len(args)-1])
		}
		if len(args) > 2 {
			f.To = assignment.SplitList(args[2])
		}
		if err != nil {
			return err
		}
		return d.AddFault(f)
	}}
}

func afterCount(kind scenarios.FaultKind, verb string) sentence {
	return fault(kind, `server (\S+) `+verb+` after (?:its )?(\d+)(?:st|nd|rd|th)? messages?`, "server 4 "+verb+" after 3 messages",
		func(f *scenarios.Fault, text string) error {
			f.Count = count(text)
			return nil
		})
}

func afterEach(kind scenarios.FaultKind, verb string) sentence {
	return fault(kind, `server (\S+) `+verb+` after (each) of its messages in turn`, "server 4 "+verb+" after each of its messages in turn",
		func(f *scenarios.Fault, _ string) error {
			f.Count = scenarios.EveryCount
			return nil
		})
}

var faultSentences = []sentence{
	afterCount(scenarios.Freeze, "freezes"), afterEach(scenarios.Freeze, "freezes"),
	afterCount(scenarios.Crash, "crashes"), afterEach(scenarios.Crash, "crashes"),
	fault(scenarios.Hold, `messages from (.+?) to (.+?) are held`, "messages from 4 to 5 and 6 are held", nil),
	fault(scenarios.Overtake, `calls from (.+?) to (.+?) are held,? and then arrive last first`, "calls from 4 to 5 are held, and then arrive last first", nil),
	fault(scenarios.Delay, `messages from (.+?) to (.+?) take (\S+?)\s*ms`, "messages from 4 to 5 take 20 ms",
		func(f *scenarios.Fault, text string) (err error) {
			f.Delay, err = assignment.ParseMilliseconds(text)
			return err
		}),
	fault(scenarios.Partition, `a partition separates (.+?) from (.+?)`, "a partition separates 1 and 4 from 2, 3, 5 and 6", nil),
	fault(scenarios.Cut, `the links? from (.+?) to (.+?) (?:is|are) cut`, "the link from 4 to 5 is cut", nil),
	fault(scenarios.Drop, `the connections of server (\S+) are dropped`, "the connections of server 4 are dropped", nil),
	fault(scenarios.Reach, `the requests of client (\S+) reach only (.+?)`, "the requests of client 7 reach only 4 and 5", nil),
	fault(scenarios.Double, `the requests of client (\S+) are sent twice`, "the requests of client 7 are sent twice", nil),
	fault(scenarios.Repeat, `the requests of client (\S+) are sent again after their answer`, "the requests of client 7 are sent again after their answer", nil),
}

// faultWordings take From, To and the amount.
var faultWordings = map[scenarios.FaultKind]string{
	scenarios.Freeze:    "server FROM freezes after AMOUNT",
	scenarios.Crash:     "server FROM crashes after AMOUNT",
	scenarios.Hold:      "messages from FROM to TO are held",
	scenarios.Overtake:  "calls from FROM to TO are held, and then arrive last first",
	scenarios.Delay:     "messages from FROM to TO take AMOUNT",
	scenarios.Partition: "a partition separates FROM from TO",
	scenarios.Cut:       "the link from FROM to TO is cut",
	scenarios.Drop:      "the connections of server FROM are dropped",
	scenarios.Reach:     "the requests of client FROM reach only TO",
	scenarios.Double:    "the requests of client FROM are sent twice",
	scenarios.Repeat:    "the requests of client FROM are sent again after their answer",
}

func (w *writer) fault(f scenarios.Fault) {
	amount := textfile.Count(f.Count, "message")
	if f.Count == scenarios.EveryCount {
		amount = "each of its messages in turn"
	} else if f.Delay > 0 {
		amount = strconv.FormatInt(f.Delay.Milliseconds(), 10) + " ms"
	}
	fill := strings.NewReplacer("FROM", textfile.List(f.From, "and"), "TO", textfile.List(f.To, "and"), "AMOUNT", amount)
	w.step("in %s %s", f.Slots.Slots(), fill.Replace(faultWordings[f.Kind]))
}

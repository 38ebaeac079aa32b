package steps

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const inSlots = `in slots? (\d+(?:\s*[-–]\s*\d+)?),? `

// fault makes a sentence whose groups, after the slots, are From and To.
func fault(kind scenarios.FaultKind, pattern, example, meaning string, amounts func(f *scenarios.Fault, text string) error) sentence {
	isAllowed := func(a *assignment.Assignment) bool { return a.AllowsFault(kind) }
	return sentence{pattern: inSlots + pattern, example: "in slot 2 " + example, meaning: meaning, isAllowed: isAllowed, apply: func(d *draft, args []string) (err error) {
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

var stopMeanings = map[scenarios.Trigger]string{
	scenarios.BeforeNext:   "Three more of its messages pass, replies included. It stops when it tries a fourth.",
	scenarios.AfterMessage: "The third message arrives, and the server does nothing more.",
	scenarios.AfterAnswer:  "The same for its replies to clients.",
}

// stops makes the sentences in which a server freezes or crashes.
func stops(kind scenarios.FaultKind, verb string) (list []sentence) {
	for _, trigger := range []scenarios.Trigger{scenarios.BeforeNext, scenarios.AfterMessage, scenarios.AfterAnswer} {
		lead, noun := verb+" "+triggerWords(trigger), countedBy(trigger)
		setCount := func(f *scenarios.Fault, text string) error {
			f.Trigger, f.Count = trigger, count(text)
			if strings.EqualFold(text, "each") {
				f.Count = scenarios.EveryCount
			}
			return nil
		}
		list = append(list,
			fault(kind, `server (\S+) `+lead+` (?:its )?(\d+)(?:st|nd|rd|th)? `+noun+`s?`, "server {a} "+lead+" 3 "+noun+"s", stopMeanings[trigger], setCount),
			fault(kind, `server (\S+) `+lead+` (each) of its `+noun+`s in turn`, "server {a} "+lead+" each of its "+noun+"s in turn",
				"A sweep: the scenario runs once for each count, and all runs must pass.", setCount))
	}
	return list
}

func triggerWords(trigger scenarios.Trigger) string {
	if trigger == scenarios.BeforeNext {
		return "after"
	}
	return "at once after"
}

func countedBy(trigger scenarios.Trigger) string {
	return string(cmp.Or(trigger, scenarios.AfterMessage))
}

var faultSentences = slices.Concat(stops(scenarios.Freeze, "freezes"), stops(scenarios.Crash, "crashes"), pickSentences, []sentence{
	fault(scenarios.Hold, `messages from (.+?) to (.+?) are held`, "messages from {a} to {b} and {c} are held",
		"In one direction, until the slot or the range of slots ends.", nil),
	fault(scenarios.Overtake, `calls from (.+?) to (.+?) are held,? and then arrive last first`, "calls from {a} to {b} are held, and then arrive last first",
		"Later calls overtake earlier ones. A stream keeps its order.", nil),
	fault(scenarios.Linger, `messages from (.+?) to (.+?) are held,? and outlive their sender`, "messages from {a} to {b} are held, and outlive their sender",
		"They are delivered even if the sender was killed meanwhile.", nil),
	fault(scenarios.Yield, `messages from (.+?) to (.+?) come last`, "messages from {a} to {b} come last",
		"Each passes only when the servers have done all else that they can. Of several such steps, the later one comes later.", nil),
	fault(scenarios.Lose, `calls from (.+?) to (.+?) lose their first reply`, "calls from {a} to {b} lose their first reply",
		"The request arrives, but the call fails. The same request again gets the reply.", nil),
	fault(scenarios.Delay, `messages from (.+?) to (.+?) take (\S+?)\s*ms`, "messages from {a} to {b} take 20 ms",
		"Real time, 200 ms at most.",
		func(f *scenarios.Fault, text string) (err error) {
			f.Delay, err = assignment.ParseMilliseconds(text)
			return err
		}),
	fault(scenarios.Slow, `server (\S+) is slow`, "server {a} is slow",
		"All that it sends takes 50 ms.", nil),
	fault(scenarios.Partition, `a partition separates (.+?) from (.+?)`, "a partition separates {a} from {b} and {c}",
		"Messages are held in both directions.", nil),
	fault(scenarios.Late, `servers? (.+?) hears? of the slot late`, "servers {a} and {b} hear of the slot late",
		"The others begin the slot, and do all that they can. Then these are told, and then come the slot's operations.", nil),
	fault(scenarios.Settle, `the servers first do all that they can()`, "the servers first do all that they can",
		"The faults after this step start only then, and not with the slot.", nil),
	fault(scenarios.Depose, `the leader is cut off()`, "the leader is cut off",
		"A partition around the server that has answered last.", nil),
	fault(scenarios.Cut, `the links? from (.+?) to (.+?) (?:is|are) cut`, "the link from {a} to {b} is cut",
		"Connections break, and calls fail.", nil),
	fault(scenarios.Drop, `the connections of server (\S+) are dropped`, "the connections of server {a} are dropped",
		"This happens once, and the servers may connect again.", nil),
	fault(scenarios.Reach, `the requests of client (\S+) reach only (.+?)`, "the requests of client 7 reach only {a} and {b}",
		"The rest of that tier gets them when the fault ends.", nil),
	fault(scenarios.Double, `the requests of client (\S+) are sent twice`, "the requests of client 7 are sent twice",
		"Two copies at once.", nil),
	fault(scenarios.Repeat, `the requests of client (\S+) are sent again after their answer`, "the requests of client 7 are sent again after their answer",
		"A second copy, once the first is answered.", nil),
})

// faultWordings take From, To and the amount.
var faultWordings = map[scenarios.FaultKind]string{
	scenarios.Freeze:    "server FROM freezes AMOUNT",
	scenarios.Crash:     "server FROM crashes AMOUNT",
	scenarios.Hold:      "messages from FROM to TO are held",
	scenarios.Overtake:  "calls from FROM to TO are held, and then arrive last first",
	scenarios.Linger:    "messages from FROM to TO are held, and outlive their sender",
	scenarios.Yield:     "messages from FROM to TO come last",
	scenarios.Lose:      "calls from FROM to TO lose their first reply",
	scenarios.Delay:     "messages from FROM to TO take AMOUNT",
	scenarios.Slow:      "server FROM is slow",
	scenarios.Partition: "a partition separates FROM from TO",
	scenarios.Settle:    "the servers first do all that they can",
	scenarios.Late:      "server FROM hears of the slot late",
	scenarios.Depose:    "the leader is cut off",
	scenarios.Cut:       "the link from FROM to TO is cut",
	scenarios.Drop:      "the connections of server FROM are dropped",
	scenarios.Reach:     "the requests of client FROM reach only TO",
	scenarios.Double:    "the requests of client FROM are sent twice",
	scenarios.Repeat:    "the requests of client FROM are sent again after their answer",
}

func (w *writer) fault(f scenarios.Fault) {
	amount := triggerWords(f.Trigger) + " " + textfile.Count(f.Count, countedBy(f.Trigger))
	if f.Count == scenarios.EveryCount {
		amount = triggerWords(f.Trigger) + " each of its " + countedBy(f.Trigger) + "s in turn"
	} else if f.Delay > 0 {
		amount = strconv.FormatInt(f.Delay.Milliseconds(), 10) + " ms"
	}
	wording := faultWordings[f.Kind]
	if f.Picks() {
		wording, amount = pickWordings[f.Kind], describePick(f.Pick)
	}
	fill := strings.NewReplacer("FROM", textfile.List(f.From, "and"), "TO", textfile.List(f.To, "and"), "AMOUNT", amount)
	w.step("in %s %s", f.Slots.Slots(), fill.Replace(wording))
}

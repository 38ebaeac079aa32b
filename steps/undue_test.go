package steps

import (
	"strings"
	"testing"
)

func TestUndueExpectationsAreFoundAndFairOnesAreNot(t *testing.T) {
	const (
		dadtkv    = "@dadtkv\nScenario: S\nGiven 3 transaction managers and 3 lease managers\n"
		twoWrites = dadtkv + "When in slot 1 client A writes x=1 at TM1\nAnd in slot 1 client B writes y=1 at TM1\nThen "
		cutOff    = dadtkv + "And the schedule:\n|slot|suspected|\n|1-2||\n|3-9|TM1|\nWhen in slot 1 client A writes x=1 at TM1\n" +
			"And in slots 3-9 a partition separates TM1 from TM2, TM3, LM1, LM2 and LM3\nAnd in slot 3 client B writes x=2 at TM2\nThen "
		lateVote = "@commit\nScenario: S\nGiven 3 participants\nWhen in slot 1 messages from P2 to P1 are held\nAnd in slot 1 client A starts two-phase commit\nThen "
		blocked  = "@commit\nScenario: S\nGiven 3 participants\nAnd the schedule:\n|slot|crashed|suspected|\n|1|||\n|2|P1|P1|\n" +
			"When in slots 1-2 messages from P3 to P1 are held\nAnd in slot 1 client A starts two-phase commit\nThen "
		ready   = "provided that in slot 1 the transaction of client A is READY at P2 and P3\nAnd "
		members = "@vsync\nScenario: S\nGiven 3 group members\n"
		dies    = members + "And the schedule:\n|slot|crashed|suspected|\n|1|||\n|2|P3||\n|3|P3|P3|\n|4|||\n"
		chimera = "@chimera\nScenario: S\nGiven 3 Chimera nodes\n"
		bank    = "Scenario: S\nGiven 3 Boney servers and 3 bank servers\n"
	)
	for text, want := range map[string]string{
		twoWrites + "answers are due in slot 2":                                           `"write y=1 at TM1" (#1) only in the healing phase`,
		twoWrites + "answers are due in slot 3":                                           "",
		twoWrites + "provided that answers come in slot 1\nAnd answers are due in slot 2": "",
		twoWrites + "answers are due in slot 1\nAnd provided that answers come in slot 1": "write x=1",
		cutOff + "client B sees:\n|slot|\n|3 or 4 or 5|":                                  "only in slot 9",
		cutOff + "answers are due in slot 9":                                              "",

		lateVote + "in slot 1 the transaction of client A is READY at P3":         "allow P3 to be INIT",
		lateVote + "in slot 1 the transaction of client A is WAIT at P1":          "",
		lateVote + "in slot 2 the transaction of client A is COMMIT at P2 and P3": "",
		lateVote + "answers are due in slot 1":                                    "only in the healing phase",
		blocked + "in slot 2 the transaction of client A is READY at P2":          "allow P2 to be ABORT",
		blocked + ready + "in slot 2 the transaction of client A is READY at P2":  "",
		blocked + ready + "in slot 2 the transaction of client A is ABORT at P2":  "allow P2 to be READY",
		blocked + ready + "client A sees:\n|outcome|\n|ABORT|":                    "never demand",

		"@commit\nScenario: S\nGiven 2 participants\nAnd the schedule:\n|slot|crashed|\n|1|P1, P2|\n|2||\nWhen in slot 1 client A starts two-phase commit\n" +
			"Then in slot 1 the transaction of client A is ABORT at P1": "allow P1 to be INIT",

		members + "And 10000 slots without faults\nWhen in slots 1-10000 messages from P1 to P2 are held\nThen in slots 1-10000 the view is P1, P2 and P3":      "",
		members + "When in slot 1 messages from P1 to P3 are held\nAnd in slot 1 client A multicasts m at P1\nThen nothing is delivered at P2 in slot 1":        "may be stable",
		members + "When in slot 1 messages from P1 and P2 to P3 are held\nAnd in slot 1 client A multicasts m at P1\nThen nothing is delivered at P2 in slot 1": "",
		dies + "Then in slot 2 the view is P1 and P2":                                                                                              "is P1, P2 and P3",
		dies + "Then in slot 2 the view is P1, P2 and P3\nAnd in slot 3 the view is P1 and P2":                                                     "",
		dies + "When in slot 3 messages from P1 to P2 are held\nThen in slot 3 the view is P1 and P2":                                              "is not calm",
		dies + "When in slot 4 client A multicasts m at P1\nThen the deliveries at P3 are m":                                                       "before or after P3 has joined",
		dies + "When in slot 1 messages from P3 to P1 are held\nAnd in slot 1 client A multicasts m at P3\nThen the deliveries at P1 and P2 are m": "may be lost when its sender crashes",
		dies + "When in slot 1 client A multicasts m at P3\nThen the deliveries at P1 and P2 are m":                                                "",

		chimera + "When in slot 1 a partition separates 3 from 1 and 2\nAnd in slot 1 client 7 deposits 1 at 1\nThen answers are due in slot 1": "only in the healing phase",
		chimera + "When in slot 1 client 7 deposits 1 at 1\nAnd in slot 1 a partition separates 3 from 1 and 2\nThen answers are due in slot 1": "",
		chimera + "When in slot 1 client 7 deposits 1 at 1\nThen some deposits at different nodes share a position":                             "may never learn of each other's deposits",

		bank + "And the schedule:\n|slot|suspected|\n|1|4|\nThen the primary of slot 1 is 5":                                             "may be 4",
		bank + "And the schedule:\n|slot|frozen|\n|1|1|\nWhen in slot 1 client 7 deposits 1\nThen answers are due in slot 1":             "only in the healing phase",
		bank + "When in slot 1 client 7 proposes 6 for slot 2\nThen the primary of slot 2 is 6":                                          "",
		bank + "When in slot 1 the requests of client 7 reach only 4\nAnd in slot 1 client 7 deposits 1\nThen answers are due in slot 1": "only in the healing phase",
	} {
		if got := mustLoad(t, "Feature: F\n"+text).Undue().Error(); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s\ngave %q, want %q", text, got, want)
		}
	}
}

func TestPremisesAloneExpectNothing(t *testing.T) {
	_, err := loadText(opening + "Then provided that the primary of slot 1 is 4")
	if err == nil || !strings.Contains(err.Error(), "expects nothing") {
		t.Errorf("got %v", err)
	}
}

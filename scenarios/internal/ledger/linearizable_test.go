package ledger

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"pgregory.net/rapid"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// crowd draws a history of overlapping clients, with answers from one true order.
type crowd struct {
	clients, operations int
	amounts             []string
	seq                 bool
	// One answer in lies is false, and one call in losses is never answered. Zero means none.
	lies, losses int
}

type story struct {
	scenario *scenarios.Scenario
	history  scenarios.History
	now      time.Duration
}

var bank = &assignment.Assignment{Histories: assignment.Histories{Read: ReadOperation, Rules: []check.Rule{Linearizable}}}

func (c crowd) history(seed uint64) *story {
	random, s := rand.New(rand.NewPCG(seed, 0)), &story{scenario: &scenarios.Scenario{}}
	type call struct {
		op     *scenarios.Operation
		answer *scenarios.Answer
	}
	open, balance, executed := make([]call, c.clients), decimal.Zero, int64(0)
	amount := func() string { return c.amounts[random.IntN(len(c.amounts))] }
	for busy := 0; busy > 0 || len(s.history.Operations) < c.operations; {
		// The clock sometimes stands still, so that calls and returns tie.
		s.now += time.Duration(random.IntN(4))
		client := random.IntN(c.clients)
		switch k := &open[client]; {
		case k.op == nil && len(s.history.Operations) < c.operations:
			request, _ := NewRequest([]string{Deposit, Withdraw, Read}[random.IntN(3)], "", amount())
			k.op, busy = &scenarios.Operation{Client: strconv.Itoa(client), Request: request, Call: s.now}, busy+1
			s.history.Operations = append(s.history.Operations, k.op)
		case k.op == nil:
		case c.losses > 0 && random.IntN(2*c.losses) == 0:
			*k, busy = call{}, busy-1
		case k.answer == nil:
			asked, _ := RepliedNumber(k.op.Args[AmountField])
			value, next := Apply(balance, k.op.Op, asked)
			balance, executed = next, executed+1
			if c.lies > 0 && random.IntN(c.lies) == 0 {
				next, _ = RepliedNumber(amount())
			}
			k.answer = &scenarios.Answer{Result: scenarios.Fields{BalanceField: next.String()}}
			if k.op.Op == Withdraw {
				k.answer.Result[ValueField] = value.String()
			}
			if c.seq {
				k.answer.Seq = executed
			}
		default:
			k.answer.At = s.now
			k.op.Answers = []scenarios.Answer{*k.answer}
			*k, busy = call{}, busy-1
		}
	}
	return s
}

func TestTheFastSearchAndTheFallbackAgreeWithPorcupine(t *testing.T) {
	verdicts := map[scenarios.Verdict]int{}
	rapid.Check(t, func(t *rapid.T) {
		c := crowd{
			clients: rapid.IntRange(1, 6).Draw(t, "clients"), operations: rapid.IntRange(1, 16).Draw(t, "operations"), seq: rapid.Bool().Draw(t, "seq"),
			amounts: rapid.SampledFrom([][]string{{"1"}, {"0", "1", "2"}, {"1", "2", "3", "5"}}).Draw(t, "amounts"),
			lies:    rapid.SampledFrom([]int{0, 5, 12}).Draw(t, "lies"), losses: rapid.SampledFrom([]int{0, 3, 10}).Draw(t, "losses"),
		}
		first, far := rapid.Uint64().Draw(t, "seed"), time.Now().Add(time.Hour)
		for i := range uint64(100) {
			s := c.history(first + i)
			entries := byAccount(&s.history)[0]
			want := account.Linearize(decimal.Zero, entries, far)
			verdicts[want]++
			for _, got := range []*scenarios.Finding{searchOrder(s.scenario, entries, far), askPorcupine(entries, far)} {
				if (got == nil) != (want == scenarios.Pass) || got != nil && got.Verdict != want {
					t.Fatalf("Porcupine says %s, but got %+v for\n%s", want, got, listAnswers(entries))
				}
			}
		}
	})
	if verdicts[scenarios.Pass] < 1000 || verdicts[scenarios.Fail] < 1000 {
		t.Errorf("the histories were one-sided: %v", verdicts)
	}
}

func TestASearchWithoutBudgetIsInconclusiveAndNoPass(t *testing.T) {
	s := crowd{clients: 8, operations: 5000, amounts: []string{"1", "2"}}.history(1)
	if finding := linearizableBy(s.scenario, &s.history, time.Time{}); finding == nil || finding.Verdict != scenarios.Inconclusive {
		t.Errorf("got %+v", finding)
	}
}

func TestLongHistoriesWithManyLostAnswersAreDecided(t *testing.T) {
	for _, clients := range []int{1, 3, 8} {
		for _, amounts := range [][]string{upTo(100), upTo(10), {"1"}, {"0.5", "10.25", "3"}} {
			for _, losses := range []int{4, 20} {
				s := crowd{clients: clients, operations: 2000, amounts: amounts, losses: losses}.history(1)
				finding := searchOrder(s.scenario, byAccount(&s.history)[0], time.Now().Add(5*time.Minute))
				if finding != nil {
					t.Errorf("%d clients, %d amounts, one in %d lost: %s", clients, len(amounts), losses, finding.Message)
				}
				read := slices.IndexFunc(s.history.Operations[1000:], func(op *scenarios.Operation) bool { return op.Op == Read && op.First() != nil })
				for _, impossible := range []string{"999999", "100.001"} {
					s.history.Operations[1000+read].First().Result[BalanceField] = impossible
					if finding := Linearizable(s.scenario, &s.history); finding == nil || finding.Verdict != scenarios.Fail {
						t.Errorf("%d clients, %d amounts, one in %d lost, and a read of %s: %+v", clients, len(amounts), losses, impossible, finding)
					}
				}
			}
		}
	}
}

func TestAGuessedOrderIsAnOrder(t *testing.T) {
	verdicts, far := map[scenarios.Verdict]int{}, time.Now().Add(time.Hour)
	for seed := range uint64(150) {
		s := crowd{clients: 3, operations: 30, amounts: []string{"1", "2", "7"}, lies: 10, losses: 2}.history(seed)
		entries := slices.DeleteFunc(byAccount(&s.history)[0], func(e *entry) bool { return !e.answered && e.op.Op == Read })
		want := account.Linearize(decimal.Zero, entries, far)
		verdicts[want]++
		if got := searchOrder(s.scenario, entries, far); (got == nil) != (want == scenarios.Pass) {
			t.Fatalf("seed %d: Porcupine says %s, but got %+v", seed, want, got)
		}
	}
	if verdicts[scenarios.Pass] < 20 || verdicts[scenarios.Fail] < 20 {
		t.Errorf("the histories were one-sided: %v", verdicts)
	}
}

func upTo(highest int) (amounts []string) {
	for amount := range highest {
		amounts = append(amounts, strconv.Itoa(amount+1))
	}
	return amounts
}

// falsify adds 700 to the first answer of a kind after the middle of a history.
func falsify(s *story, kind string) {
	ops := s.history.Operations
	for i := len(ops) / 2; ; i++ {
		if ops[i].Op == kind {
			stale, _ := decimal.NewFromString(ops[i].First().Result[BalanceField])
			ops[i].First().Result[BalanceField] = stale.Add(decimal.NewFromInt(700)).String()
			return
		}
	}
}

// BenchmarkCheck judges files of 200,000 operations by 64 clients as boneyard check does, and shows
// beside each the largest such history that Porcupine judges in five seconds.
func BenchmarkCheck(b *testing.B) {
	for _, amounts := range [][]string{upTo(100), upTo(10), upTo(1)} {
		for _, seq := range []bool{true, false} {
			for _, wrong := range []string{"none", Read, Deposit} {
				b.Run(fmt.Sprintf("amounts=%d/seq=%t/wrong=%s", len(amounts), seq, wrong), func(b *testing.B) {
					s, want := crowd{clients: 64, operations: 200_000, amounts: amounts, seq: seq}.history(1), scenarios.Pass
					if wrong != "none" {
						falsify(s, wrong)
						want = scenarios.Fail
					}
					path := filepath.Join(cmp.Or(os.Getenv("KEEP_HISTORIES"), b.TempDir()), strings.ReplaceAll(b.Name(), "/", ",")+".jsonl")
					if err := textfile.Write(path, s.history.WriteLines); err != nil {
						b.Fatal(err)
					}
					for b.Loop() {
						if result, _, err := bank.CheckHistory(path); err != nil || result.Verdict != want {
							b.Error(result.Verdict, result.Findings, err)
						}
					}
					if wrong == "none" && !seq {
						b.ReportMetric(float64(porcupineReach(amounts)), "porcupine-ops/5s")
					}
				})
			}
		}
	}
}

func porcupineReach(amounts []string) (reach int) {
	for size := 100; size <= 200_000; size *= 2 {
		s := crowd{clients: 64, operations: size, amounts: amounts}.history(1)
		if account.Linearize(decimal.Zero, byAccount(&s.history)[0], time.Now().Add(5*time.Second)) != scenarios.Pass {
			break
		}
		reach = size
	}
	return reach
}

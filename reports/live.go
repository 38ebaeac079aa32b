package reports

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	// A partial report is written at most this often, and takes at most a small share of the time.
	rewritePause  = time.Second
	rewriteFactor = 30
)

// PartialRule is that of the entry which stands for the scenarios that have no verdict yet.
const PartialRule = "partial"

// Live keeps a report folder up to date from the first verdict on. It is safe for concurrent use.
type Live struct {
	dir      string
	began    time.Time
	conclude func(*scenarios.Report)

	mu     sync.Mutex
	report scenarios.Report
	// isCounted says that all scenarios were known from the start.
	isCounted bool

	changed, failed chan struct{}
	stop            context.CancelFunc
	writing         sync.WaitGroup
}

// NewLive takes a report whose scenarios have no verdicts. Each copy that is written first goes to conclude, for its score.
// With no folder nothing is written.
func NewLive(dir string, report scenarios.Report, conclude func(*scenarios.Report)) *Live {
	ctx, stop := context.WithCancel(context.Background())
	l := &Live{dir: dir, began: time.Now(), conclude: conclude, report: report, changed: make(chan struct{}, 1), failed: make(chan struct{}, 1), stop: stop}
	l.report.Scenarios, l.isCounted = slices.Clone(report.Scenarios), len(report.Scenarios) > 0
	l.writing.Go(func() { l.keepWriting(ctx) })
	return l
}

// Expect adds a scenario that has no verdict yet, and returns its place.
func (l *Live) Expect(blank scenarios.Result) int {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.report.Scenarios = append(l.report.Scenarios, blank)
	return len(l.report.Scenarios) - 1
}

// Add records a verdict. The first failure is written without a pause.
func (l *Live) Add(place int, result scenarios.Result) {
	l.mu.Lock()
	defer l.mu.Unlock()
	isFirstFailure := wentWrong(result.Verdict) && !slices.ContainsFunc(l.report.Scenarios, func(r scenarios.Result) bool { return wentWrong(r.Verdict) })
	l.report.Scenarios[place] = result
	if l.isCounted && !slices.ContainsFunc(l.report.Scenarios, func(r scenarios.Result) bool { return r.Verdict == "" }) {
		// Close is about to write the whole.
		return
	}
	if isFirstFailure {
		signal(l.failed)
	}
	signal(l.changed)
}

func signal(to chan<- struct{}) {
	select {
	case to <- struct{}{}:
	default:
	}
}

func (l *Live) keepWriting(ctx context.Context) {
	for ctx.Err() == nil {
		select {
		case <-l.changed:
		case <-ctx.Done():
			return
		}
		began := time.Now()
		// What keeps this from being written shows when the last one is.
		_ = l.write(l.snapshot(false))
		select {
		case <-time.After(max(rewritePause, rewriteFactor*time.Since(began))):
		case <-l.failed:
		case <-ctx.Done():
		}
	}
}

// snapshot is partial unless the run is over and every scenario has its verdict.
func (l *Live) snapshot(isOver bool) *scenarios.Report {
	l.mu.Lock()
	report := l.report
	report.Scenarios = slices.Clone(report.Scenarios)
	report.Outstanding = slices.Clone(report.Outstanding)
	l.mu.Unlock()
	report.Seconds = time.Since(l.began).Seconds()
	rest := scenarios.Result{Name: "Scenarios without a verdict"}
	all := len(report.Scenarios)
	report.Scenarios = slices.DeleteFunc(report.Scenarios, func(r scenarios.Result) bool {
		if r.Verdict == "" {
			rest.MaxScore += r.MaxScore
			report.Unjudged = append(report.Unjudged, TokenOf(r.Feature, r.Name))
		}
		if wentWrong(r.Verdict) {
			report.Outstanding = append(report.Outstanding, TokenOf(r.Feature, r.Name))
		}
		return r.Verdict == ""
	})
	report.Partial = !isOver || len(report.Scenarios) < all
	if report.Partial {
		rest.Findings = []scenarios.Finding{scenarios.Errorf(PartialRule, "This report is partial: the run had judged only %s when it was written.", textfile.Count(len(report.Scenarios), "scenario"))}
		rest.Conclude()
		report.Scenarios = append(report.Scenarios, rest)
	}
	l.conclude(&report)
	return &report
}

// Close writes the last report and returns it. A run that was cut short before its first verdict writes and returns none.
func (l *Live) Close() (*scenarios.Report, error) {
	l.stop()
	l.writing.Wait()
	report := l.snapshot(true)
	if report.Partial && len(report.Scenarios) == 1 {
		return nil, nil
	}
	return report, l.write(report)
}

func (l *Live) write(report *scenarios.Report) error {
	if l.dir == "" {
		return nil
	}
	return Write(l.dir, report)
}

// TokenOf stands for a scenario, and does not give its name away.
func TokenOf(feature, name string) string {
	sum := sha256.Sum256([]byte(feature + "\n" + name))
	return hex.EncodeToString(sum[:6])
}

package convert

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/boneybank"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

type reporter interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must(t reporter, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

func mustParse(t reporter, name, text string) *Source {
	t.Helper()
	file, err := textfile.Decode(name, []byte(text))
	must(t, err)
	source, problems := Parse(file, Reading{})
	if source == nil {
		t.Fatalf("%v\nin:\n%s", problems, text)
	}
	return source
}

func rewrite(t reporter, source *Source, to Form) *Source {
	t.Helper()
	outputs, problems := source.Write(to, "x", Labels{})
	must(t, problems.Err())
	return mustParse(t, outputs[0].Name, outputs[0].Alone())
}

func wantSame(t reporter, want, got *Source, ignored ...string) {
	t.Helper()
	options := []cmp.Option{cmpopts.EquateEmpty(), cmpopts.IgnoreFields(scenarios.Client{}, "Script"), cmpopts.IgnoreFields(scenarios.Scenario{}, ignored...)}
	if slices.Contains(ignored, "Start") {
		options = append(options, cmpopts.IgnoreFields(scenarios.Server{}, "Address"))
	}
	if diff := cmp.Diff(want.Scenarios[0], got.Scenarios[0], options...); diff != "" {
		t.Fatalf("(-want +got)\n%s\nin:\n%s", diff, got.File.Text)
	}
}

// drafter draws a valid scenario.
type drafter struct {
	*rapid.T
	*assignment.Builder
	servers, spare []string
	slots          int
}

func (d *drafter) number(low, high int) int    { return rapid.IntRange(low, high).Draw(d.T, "n") }
func (d *drafter) pick(items ...string) string { return rapid.SampledFrom(items).Draw(d.T, "item") }

func (d *drafter) someServers() []string {
	return rapid.SliceOfN(rapid.SampledFrom(d.servers), 0, 3).Draw(d.T, "servers")
}

func (d *drafter) newID() (id string) {
	id, d.spare = d.spare[0], d.spare[1:]
	return id
}

func (d *drafter) request() string {
	if !d.Assignment.Failures.Crashes {
		amount, account := d.pick("0", "1", "10.5", "1.125", "0.00000001", "999999999999"), d.pick("", "", "alice", "José", "the", "is", "account")
		if account == "" {
			return d.pick("read", "deposit "+amount, "withdraw "+amount)
		}
		return d.pick("read "+account, "deposit "+amount+" into "+account, "withdraw "+amount+" from "+account)
	}
	key := func() string {
		return d.pick("k1", "a-b", "1", `"and"`, `"x | y\\n"`, `" a;b #c "`, `"<é>,()="`, `"a."`, `"{z}: 'q'"`)
	}
	reads, writes := "read "+key()+d.pick("", ", "+key()), "write "+key()+"=-1"+d.pick("", ", "+key()+"=9223372036854775807")
	return d.pick(reads, writes, reads+" and "+writes, "status", "empty transaction")
}

func newDrafter(t *rapid.T) *drafter {
	d := &drafter{T: t, Builder: rapid.SampledFrom(catalog.All()[:2]).Draw(t, "assignment").NewBuilder()}
	d.Scenario.Name = "x"
	ids := strings.Fields("1 2 3 4 5 6 7 8 9 10 11 200")
	if !d.Assignment.NumericIDs {
		ids = strings.Fields("TM1 TM2 LM1 tm1 none null true 1 007 a.b c-1 Zé")
	}
	if d.spare = ids; d.number(0, 1) == 1 {
		d.spare = rapid.Permutation(ids).Draw(t, "ids")
	}
	for _, role := range d.Assignment.RoleNames() {
		for range d.number(1, 3) {
			d.servers = append(d.servers, d.newID())
			must(t, d.AddServer(d.servers[len(d.servers)-1], role, fmt.Sprint("[::1]:", 80+len(d.servers))))
		}
	}
	d.Scenario.Start, d.Scenario.SlotLength = "09:05:00", time.Duration(d.number(1, 3000))*time.Millisecond
	return d
}

func (d *drafter) schedule(forConfig bool) {
	var crashed []string
	for range d.number(1, 5) {
		var state scenarios.Slot
		if d.Assignment.Failures.Crashes {
			crashed = append(crashed, d.someServers()...)
			state.Crashed = crashed
		} else {
			state.Frozen = d.someServers()
		}
		if !forConfig || !d.Assignment.Failures.Crashes {
			state.Suspected = d.someServers()
		}
		for _, by := range d.someServers() {
			if of := d.pick(d.servers...); by != of && (!forConfig || d.Assignment.Failures.Crashes) {
				state.Suspicions = append(state.Suspicions, scenarios.Suspicion{By: by, Of: of})
			}
		}
		span := scenarios.Span{First: d.slots + 1, Last: d.slots + d.number(1, 3)}
		must(d, d.SetSlots(span, state))
		d.slots = span.Last
	}
}

func (d *drafter) scripts(loop bool) {
	for range d.number(0, 3) {
		client, err := d.AddClient(d.newID(), loop || d.number(0, 1) == 1)
		must(d, err)
		for range d.number(1, 4) {
			steps, err := d.Assignment.ParseSteps(d.request() + d.pick("", "; wait 0", "; wait 700", "; "+d.request()))
			must(d, err)
			must(d, d.Extend(client, assignment.Block{Times: d.number(1, 3), Steps: steps}))
		}
	}
}

func (d *drafter) pinned() {
	clients := []string{d.newID(), d.newID(), d.newID()}
	for range d.number(1, 5) {
		var ops []assignment.Pinned
		for range d.number(1, 6) {
			request, err := d.Assignment.Requests.Parse(d.request())
			must(d, err)
			ops = append(ops, assignment.Pinned{Client: d.pick(clients...), Request: request})
		}
		slot := d.number(1, d.slots)
		must(d, d.Pin(slot, ops...))
		if d.Scenario.Unenforced {
			continue
		}
		a, b, client := d.servers[:1], d.servers[1:], []string{ops[0].Client}
		fault := rapid.SampledFrom([]scenarios.Fault{
			{Kind: scenarios.Freeze, From: a, Count: d.number(0, 2)}, {Kind: scenarios.Hold, From: b, To: a}, {Kind: scenarios.Cut, From: a, To: b},
			{Kind: scenarios.Partition, From: a, To: b}, {Kind: scenarios.Overtake, From: a, To: b}, {Kind: scenarios.Delay, From: a, To: b, Delay: time.Millisecond},
			{Kind: scenarios.Freeze, From: a, Count: 2, Trigger: scenarios.AfterMessage}, {Kind: scenarios.Freeze, From: a, Count: 1, Trigger: scenarios.AfterAnswer},
			{Kind: scenarios.Linger, From: a, To: b}, {Kind: scenarios.Lose, From: b, To: a},
			{Kind: scenarios.Reach, From: client, To: a}, {Kind: scenarios.Double, From: client}, {Kind: scenarios.Repeat, From: client},
		}).Draw(d.T, "fault")
		if d.Assignment.Failures.Crashes && (fault.Kind == scenarios.Double || fault.Kind == scenarios.Repeat) || !d.Assignment.Failures.Crashes && fault.Kind == scenarios.Linger {
			continue
		}
		fault.Slots = scenarios.Span{First: d.number(1, slot), Last: slot}
		must(d, d.AddFault(fault))
	}
}

func (d *drafter) expectations() {
	client, slots := d.Scenario.Clients[0].ID, scenarios.Span{First: d.number(1, d.slots), Last: d.slots}
	row, err := d.Assignment.ParseRow(map[string]string{"slot": d.pick("any", "2 or 1"), "operation": d.request()})
	must(d, err)
	all := []scenarios.Expectation{
		{Kind: scenarios.Answered, Slots: slots},
		{Kind: scenarios.Unanswered, Slots: slots, Client: d.pick("", client), Before: d.slots + 1},
		{Kind: scenarios.Unanswered, Client: d.pick("", client), Before: 2},
		{Kind: scenarios.Sees, Client: client, Rows: []scenarios.Row{row, {}}},
	}
	if !d.Assignment.Failures.Crashes {
		all = append(all, scenarios.Expectation{Kind: boneybank.LowestLeads}, scenarios.Expectation{Kind: boneybank.HonestRoles},
			scenarios.Expectation{Kind: boneybank.Primary, Slots: slots, OneOf: d.Scenario.Group("bank")},
			scenarios.Expectation{Kind: boneybank.FinalBalance, Account: d.pick("", "is"), OneOf: []string{"1.5", "0"}})
	}
	for _, e := range rapid.SliceOfN(rapid.SampledFrom(all), 0, 5).Draw(d.T, "expectations") {
		e.Premise = d.number(0, 3) == 0
		must(d, d.Expect(e))
	}
}

func (d *drafter) source(form Form) *Source {
	s, err := d.Finish()
	must(d, err)
	return &Source{File: &textfile.File{Name: "x"}, Form: form, Scenarios: []*scenarios.Scenario{s}}
}

func TestAConfigSurvivesEveryRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := newDrafter(t)
		d.schedule(true)
		d.scripts(true)
		d.Scenario.Checkpoint = len(d.Scenario.Clients) == 0 && !d.Assignment.Failures.Crashes
		config := d.source(Config)
		wantSame(t, config, rewrite(t, config, Config))
		yaml, feature := rewrite(t, config, YAML), rewrite(t, config, Feature)
		wantSame(t, config, rewrite(t, yaml, Config))
		wantSame(t, config, rewrite(t, feature, Config), "Start")
		wantSame(t, yaml, feature, "Start")
	})
}

func TestAnyScenarioSurvivesYAMLAndGherkin(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := newDrafter(t)
		d.Scenario.Name, d.Scenario.Tags = d.pick("x", "12", "a: <b> # c", "Olá 'mundo'"), []string{"@exam", "@points:2.5"}[:d.number(0, 2)]
		d.schedule(false)
		d.scripts(false)
		d.Scenario.Unenforced = !d.Assignment.Failures.Crashes && d.number(0, 1) == 1
		d.pinned()
		d.expectations()
		must(t, d.StartLate(d.pick(d.servers...), d.number(1, d.slots)))
		must(t, d.Cut(d.number(1, d.slots)))
		must(t, d.AddWait(d.number(1, d.slots), d.pick("12", "0.001", "1.5")))
		if links := d.number(-1, 2); links >= 0 && !d.Scenario.Unenforced {
			must(t, d.SetOrder(slices.Repeat([]string{d.servers[0] + " to " + d.servers[1]}, links)))
		}
		original := d.source(YAML)
		wantSame(t, original, rewrite(t, original, YAML))
		wantSame(t, original, rewrite(t, original, Feature), "Start")
	})
}

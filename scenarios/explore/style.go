package explore

import (
	"slices"
	"strconv"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
)

const (
	// slotsPerRun is high because starting the servers costs more than many slots do.
	slotsPerRun = 20
	// A course's own servers may elect their leaders in real time, which makes a slot dear.
	slotsPerOwnRun = 6
)

// style is what all slots of a run have in common.
type style struct {
	servers []scenarios.Server
	// fails is the assignment's way, but for the runs that suspect wrongly where that takes only some promises away.
	fails assignment.Failures
	// tier is the group under attack. The others suffer less, so that it gets to work.
	tier  []string
	slots int
	// unenforced runs have freezes that are only announced, and no other fault.
	unenforced bool
	// steers says that suspicions choose the leader.
	steers bool
	// mayLoseMajority is set in a few runs, or in many where no majority is needed.
	mayLoseMajority bool
}

func newStyle(a *assignment.Assignment, d dice, tiers scenarios.Tiers) style {
	fails := a.Failures
	if fails.TrueSuspicions && d.chance(25) && takesWrongSuspicions(a) {
		fails.TrueSuspicions = false
	}
	s := style{
		fails:           fails,
		slots:           slotsPerRun,
		steers:          !fails.TrueSuspicions && (fails.Freezes || d.chance(50)),
		mayLoseMajority: d.chance(12) || fails.TrueSuspicions && d.chance(95),
		unenforced:      fails.Freezes && !fails.Crashes && d.chance(3),
	}
	switch {
	case isOwn(a):
		s.slots = slotsPerOwnRun
		s.steers = a.Contract.Steered
		s.unenforced = a.Contract.AnnouncesFreezes && d.chance(50)
	case fails.Survivor:
		// The survivor soon leads, and then for good.
		s.slots = d.oneOf(7, 7, 10)
	case a.Failures.TrueSuspicions:
		// Most slots start a server, so a long run saves little.
		s.slots /= 2
	}
	s.populate(a, d, tiers)
	return s
}

// takesWrongSuspicions holds if the assignment's rules know of them. One that promises nothing then refuses such a scenario.
func takesWrongSuspicions(a *assignment.Assignment) bool {
	return a.Allows(func(b *assignment.Builder, servers []string) error {
		return b.SetSlots(scenarios.Span{First: 1, Last: 1}, scenarios.Slot{Suspected: servers[:1]})
	})
}

// isOwn holds for an assignment that lists the faults which its servers must survive.
func isOwn(a *assignment.Assignment) bool {
	return a.Contract != nil && a.Contract.Faults != nil
}

func (s *style) populate(a *assignment.Assignment, d dice, tiers scenarios.Tiers) {
	roles := a.Roles
	if a.Checkpoint != nil && (d.chance(70) && tiers == scenarios.AllTiers || tiers == scenarios.FirstTier) {
		roles = roles[:1]
	}
	attacked := len(roles) - 1
	if a.Failures.Crashes && d.chance(75) {
		attacked = 0
	}
	counted := map[string]int{}
	for i, role := range roles {
		size := 3
		switch {
		case role.Sizes != nil:
			size = role.Sizes[d.IntN(len(role.Sizes))*d.IntN(2)]
		case i == attacked && a.Failures.TrueSuspicions:
			// Two coordinators must be able to crash, and leave two survivors that disagree.
			size = d.oneOf(3, 4, 4, 5, 5, 5)
		case i == attacked && d.chance(20):
			size = d.oneOf(4, 5)
		}
		for range size {
			s.servers = append(s.servers, scenarios.Server{ID: role.ID(counted[role.Prefix]), Role: role.Name})
			counted[role.Prefix]++
		}
	}
	if !isOwn(a) && d.chance(25) {
		s.renumber(a, d)
	}
	for _, server := range s.servers {
		role := a.Roles[slices.Index(a.RoleNames(), server.Role)]
		if !role.NeverFails && (isOwn(a) || role.Name == roles[attacked].Name) {
			s.tier = append(s.tier, server.ID)
		}
	}
}

// awkwardNumbers have gaps, sort differently as text, and begin with each other. Clients get higher ones.
var awkwardNumbers = []int{1, 2, 7, 9, 10, 11, 12, 19, 20, 99, 100, 101, 110}

// renumber keeps the order only where ids are numbers. Where they are names, rank is not by number.
func (s *style) renumber(a *assignment.Assignment, d dice) {
	if len(s.servers) > len(awkwardNumbers) {
		return
	}
	numbers := slices.Clone(awkwardNumbers)
	d.Shuffle(len(numbers), func(i, j int) { numbers[i], numbers[j] = numbers[j], numbers[i] })
	numbers = numbers[:len(s.servers)]
	if a.NumericIDs {
		slices.Sort(numbers)
	}
	for i, server := range s.servers {
		s.servers[i].ID = a.Roles[slices.Index(a.RoleNames(), server.Role)].Prefix + strconv.Itoa(numbers[i])
	}
}

package dadtkv

import (
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/system/api/dadtkvpb"
)

// The calls between the tiers, and their fields.
const (
	leaseOp     = "lease"
	epochOp     = "epoch"
	numberField = "number"
	// leasesField has a line for each.
	leasesField = "leases"
)

// lease is a request as it was overheard. Its keys are sorted, and as keyText gives them.
type lease struct {
	manager string
	number  int64
	keys    []string
}

// A tab cannot be in a quoted key.
const keySeparator = ",\t"

// quoted is keyText for a submission's text, which may hold anything.
func quoted(text string) string {
	if checkKey(text) != nil {
		return strconv.Quote(text)
	}
	return keyText(text)
}

func leaseOf(m *dadtkvpb.Lease) lease {
	l := lease{manager: strings.Trim(strconv.Quote(m.GetManager()), `"`), number: m.GetNumber()}
	for _, key := range m.GetKeys() {
		l.keys = append(l.keys, quoted(key))
	}
	slices.Sort(l.keys)
	l.keys = slices.Compact(l.keys)
	return l
}

func (l lease) name() string {
	return l.manager + "#" + strconv.FormatInt(l.number, 10)
}

func (l lease) encoded() string {
	return l.name() + " on\t" + strings.Join(l.keys, keySeparator)
}

func spaced(encoded string) string {
	return strings.ReplaceAll(encoded, "\t", " ")
}

func (l lease) String() string {
	return textfile.Shorten(spaced(l.encoded()), 200)
}

// leasesIn reads an overheard request or epoch.
func leasesIn(op *scenarios.Operation) (leases []lease) {
	for line := range strings.Lines(op.Args[leasesField]) {
		name, keys, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " on\t")
		mark := strings.LastIndexByte(name, '#')
		number, _ := strconv.ParseInt(name[mark+1:], 10, 64)
		leases = append(leases, lease{name[:mark], number, strings.Split(keys, keySeparator)})
	}
	return leases
}

func epochNumber(op *scenarios.Operation) int {
	number, _ := strconv.Atoi(op.Args[numberField])
	return number
}

// epochs yields the first that was heard of each number, in the order of their calls.
func epochs(h *scenarios.History) iter.Seq[*scenarios.Operation] {
	return func(yield func(*scenarios.Operation) bool) {
		seen := map[int]bool{}
		for _, op := range h.Operations {
			if op.Op != epochOp || seen[epochNumber(op)] {
				continue
			}
			if seen[epochNumber(op)] = true; !yield(op) {
				return
			}
		}
	}
}

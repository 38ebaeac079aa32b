package order

import (
	"math/big"

	"github.com/shopspring/decimal"
)

const (
	// maxUnits keeps a sum of a million numbers within 64 bits.
	maxUnits = 1 << 42
	// maxSpan is the widest range of sums that is kept one by one.
	maxSpan = 1 << 20
)

// sums has the balances and the unanswered changes as whole numbers of one unit.
type sums struct {
	balances, changes []int64
}

func newSums(g *graph) *sums {
	numbers := append([]decimal.Decimal{}, g.balances...)
	for _, o := range g.open {
		numbers = append(numbers, o.Change)
	}
	exponent := int32(0)
	for _, number := range numbers {
		exponent = min(exponent, number.Exponent())
	}
	units := make([]int64, len(numbers))
	for i := 0; i < len(numbers) && g.open != nil; i++ {
		whole := numbers[i].Shift(-exponent)
		if whole.Abs().GreaterThan(decimal.NewFromInt(maxUnits)) {
			return nil
		}
		units[i] = whole.IntPart()
	}
	return &sums{balances: units[:len(g.balances)], changes: units[len(g.balances):]}
}

// reach is what some of the changes can add up to. Where the range is too wide to know that, it has more.
type reach struct {
	lowest, highest, divisor int64
	// exact has a bit for each sum from the lowest on, or is nil.
	exact *big.Int
}

func newReach() reach {
	return reach{exact: big.NewInt(1)}
}

func (r reach) with(change int64) reach {
	size := max(change, -change)
	next := reach{lowest: r.lowest + min(0, change), highest: r.highest + max(0, change), divisor: size}
	for rest := r.divisor; rest > 0; {
		next.divisor, rest = rest, next.divisor%rest
	}
	if r.exact != nil && next.highest-next.lowest <= maxSpan {
		next.exact = new(big.Int).Lsh(r.exact, uint(size))
		next.exact.Or(next.exact, r.exact)
	}
	return next
}

func (r reach) mayHave(sum int64) bool {
	switch {
	case sum < r.lowest || sum > r.highest:
		return false
	case r.exact != nil:
		return r.exact.Bit(int(sum-r.lowest)) == 1
	}
	return sum%r.divisor == 0
}

package dadtkv

import (
	"math/rand/v2"

	"github.com/boneyard/boneyard/scenarios"
)

func workload(s *scenarios.Scenario, random *rand.Rand) func(int) scenarios.Request {
	keys, managers := []string{"x", "y", "z"}[:1+random.IntN(3)], s.Group(tm)
	// Some runs write the same few values again and again, as the course's scripts do.
	written, different := int64(0), []int64{3, 1 << 40}[min(1, random.IntN(4))]
	if random.IntN(4) == 0 {
		keys, written, different = []string{"k", "k1", "k11"}[:len(keys)], 1<<53, 1<<62
	}
	return func(int) scenarios.Request {
		var t transaction
		for len(t.reads)+len(t.writes) == 0 {
			for _, key := range keys {
				if random.IntN(2) == 0 {
					t.reads = append(t.reads, key)
				}
				if random.IntN(5) < 2 {
					written++
					t.writes = append(t.writes, write{key, written % different})
				}
			}
		}
		request, _ := t.request()
		// The first manager gets the most, so that it has leases to use again and to lose.
		return request.To(managers[random.IntN(len(managers))*random.IntN(3)%len(managers)])
	}
}

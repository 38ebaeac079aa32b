package ledger

import "flag"

// The same cases every time; go test -rapid.seed=0 draws new ones.
func init() { _ = flag.Set("rapid.seed", "1") }

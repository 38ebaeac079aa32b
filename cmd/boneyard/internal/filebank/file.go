package main

import (
	"encoding/json"
	"os"
	"time"

	"github.com/shopspring/decimal"
)

type state struct {
	Slot      int32
	Awake     map[string]bool
	Primaries map[int32]int32
	Balances  map[string]decimal.Decimal
	// Results holds each request's value and balance.
	Results map[string][2]string
}

type sharedFile string

// when tries a change again and again, until it reports true.
func (f sharedFile) when(change func(*state) bool) {
	for !f.try(change) {
		time.Sleep(10 * time.Millisecond)
	}
}

// try takes a folder for its lock, which works on every system.
func (f sharedFile) try(change func(*state) bool) bool {
	for os.Mkdir(string(f)+".lock", 0o755) != nil {
		time.Sleep(time.Millisecond)
	}
	defer func() { _ = os.Remove(string(f) + ".lock") }()
	shared := state{Awake: map[string]bool{}, Primaries: map[int32]int32{}, Balances: map[string]decimal.Decimal{}, Results: map[string][2]string{}}
	data, _ := os.ReadFile(string(f))
	_ = json.Unmarshal(data, &shared)
	if !change(&shared) {
		return false
	}
	data, _ = json.Marshal(shared)
	return os.WriteFile(string(f), data, 0o644) == nil
}

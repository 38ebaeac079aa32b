package scenarios

// SearchTag marks the search, and the scenarios that it has found in a class. StruckTag leaves one of those out.
const (
	SearchTag = "@search"
	StruckTag = "@struck"
)

// Search is a budget of generated runs.
type Search struct {
	Seed uint64
	Runs int
	// Skip lists the runs whose finds staff have struck out. Runs count from 1.
	Skip  []int `json:",omitzero"`
	Tiers Tiers `json:",omitzero"`
}

// Tiers says which work a search is about, where an assignment's first role can run alone.
type Tiers int

// With LaterTiers every run has the whole system.
const (
	AllTiers Tiers = iota
	FirstTier
	LaterTiers
)

// Coverage is what a search has done.
type Coverage struct {
	Runs       int `json:"runs"`
	Slots      int `json:"slots"`
	Operations int `json:"operations"`
	// Names counts the kinds of message between servers, and Orders the pairs of kinds that a server has got in a row.
	Names  int `json:"names"`
	Orders int `json:"orders"`
	// Dismissed counts the failures that did not come again, or that the reference has too.
	Dismissed int `json:"dismissed,omitempty"`
	// Find is set if a failure was proven that other submissions could have too.
	Find *Find `json:"find,omitempty"`
}

// Find is a scenario for the whole class.
type Find struct {
	// Run is the one that has led to it.
	Run int `json:"run"`
	Attachment
}

// Attachment is a feature that goes into a report's folder under the name File.
type Attachment struct {
	File string `json:"file"`
	Text string `json:"text"`
}

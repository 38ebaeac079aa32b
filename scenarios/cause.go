package scenarios

// Party is whose doing it is that a scenario did not pass. Only the student's costs points.
type Party string

// These are all parties.
const (
	ByStudent Party = "student"
	ByStaff   Party = "staff"
	ByMachine Party = "machine"
	ByUnknown Party = "unknown"
)

// Cause says why a scenario did not pass, without ids, slots or words. So failures of one kind have equal causes.
type Cause struct {
	Party Party `json:"party"`
	// Kind is what was seen, such as breach, overdue or killed. Rule is that of its finding.
	Kind string `json:"kind"`
	Rule string `json:"rule"`
	// Code tells causes of one kind apart. It is an exit status, a gRPC status, a limit or a role.
	Code string `json:"code,omitempty"`
	// Proven says that one run shows the failure, however slow or disturbed the machine was.
	Proven bool `json:"proven,omitempty"`
}

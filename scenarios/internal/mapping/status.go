package mapping

import (
	"slices"
	"strings"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

// codeNames is in the order of the codes.
var codeNames = strings.Fields(`OK CANCELLED UNKNOWN INVALID_ARGUMENT DEADLINE_EXCEEDED NOT_FOUND ALREADY_EXISTS PERMISSION_DENIED
	RESOURCE_EXHAUSTED FAILED_PRECONDITION ABORTED OUT_OF_RANGE UNIMPLEMENTED INTERNAL UNAVAILABLE DATA_LOSS UNAUTHENTICATED`)

// Status picks out some errors. With the Code OK it takes any code.
type Status struct {
	Code codes.Code
	// Text is a part of the message, in any case.
	Text string
}

// ParseStatus reads "UNAVAILABLE", "UNAVAILABLE: no leader" and "any: no leader".
func ParseStatus(written string) (Status, error) {
	name, text, _ := strings.Cut(written, ":")
	name = strings.TrimSpace(name)
	place := slices.IndexFunc(codeNames[1:], func(known string) bool { return Plain(known) == Plain(name) })
	if place < 0 && !strings.EqualFold(name, "any") {
		return Status{}, textfile.Unknown("status code", name, codeNames[1:])
	}
	return Status{Code: codes.Code(place + 1), Text: strings.TrimSpace(text)}, nil
}

// Matches is false for nil.
func (s Status) Matches(err error) bool {
	got := status.Convert(err)
	return err != nil && (s.Code == codes.OK || s.Code == got.Code()) && strings.Contains(strings.ToLower(got.Message()), strings.ToLower(s.Text))
}

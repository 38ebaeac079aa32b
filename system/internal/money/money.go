// Package money holds the banks' one rule on amounts.
package money

import (
	"regexp"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

var amount = regexp.MustCompile(`^\d{1,12}(\.\d{1,8})?$`)

// Check returns the gRPC error for an amount that the contracts do not allow.
func Check(text string) error {
	if !amount.MatchString(text) {
		return status.Error(codes.InvalidArgument, "an amount has up to 12 digits before its point and 8 after it, and no sign")
	}
	return nil
}

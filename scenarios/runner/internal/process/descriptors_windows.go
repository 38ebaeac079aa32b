package process

import "math"

// MaxDescriptors is not limited here.
func MaxDescriptors() int { return math.MaxInt32 }

// IsLowOnDescriptors never holds here.
func IsLowOnDescriptors() bool { return false }

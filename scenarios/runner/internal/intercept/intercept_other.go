//go:build !linux || !(amd64 || arm64)

package intercept

import (
	"errors"
	"os"
)

// Available says why calls cannot be intercepted here.
func Available() error {
	return errors.New("it needs Linux on x86-64 or ARM64")
}

// Install always fails here.
func Install() (*os.File, error) {
	return nil, Available()
}

// Serve has nothing to serve here.
func Serve(*os.File, <-chan struct{}, Handler) {}

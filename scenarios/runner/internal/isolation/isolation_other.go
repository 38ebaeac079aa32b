//go:build !linux

package isolation

import (
	"errors"
	"os"
)

// NewNetwork needs Linux.
func NewNetwork() (*Network, error) { return nil, errors.ErrUnsupported }

// Inside has no namespace to enter here.
func Inside(_ *os.File, f func() error) error { return f() }

// WithholdCapabilities has none to withhold here.
func WithholdCapabilities() {}

// Overlay needs Linux.
func Overlay(_, _, _ string) error { return errors.ErrUnsupported }

// MountMemory needs Linux.
func MountMemory(string, int) error { return errors.ErrUnsupported }

// Unmount has nothing to do here.
func Unmount(string) {}

// Enter has no namespace to enter here.
func Enter(*os.File) error { return nil }

// GainNetworks cannot here.
func GainNetworks() {}

// Package intercept shows the harness each path that a command and its descendants use, before the
// kernel looks at it. It changes no call, so it is no means of security.
package intercept

// Call is a system call that takes a path. Its thread waits while it is handled.
type Call struct {
	Path string
	// Dir gives the folder from which a relative Path starts.
	Dir func() string
	// Program is set if the call starts one. It gives the arguments and the environment.
	Program func() (arguments, environment []string)
}

// Handler may ask for a program to be stopped as soon as it has started.
type Handler func(Call) (stop bool)

// Package lazy compiles a regular expression when it is first used. The program is started again for each
// keeper and each server of the reference, and those use almost none.
package lazy

import (
	"regexp"
	"sync"
)

// Regexp has the methods of a regexp.Regexp that Boneyard uses.
type Regexp struct {
	Compiled func() *regexp.Regexp
}

var all []*Regexp

// Of is for a pattern that is made at run time.
func Of(pattern string) *Regexp {
	return &Regexp{sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })}
}

// MustCompile is for package variables only.
func MustCompile(pattern string) *Regexp {
	r := Of(pattern)
	all = append(all, r)
	return r
}

// CompileAll lets a test find a bad pattern.
func CompileAll() (count int) {
	for _, r := range all {
		r.Compiled()
	}
	return len(all)
}

package lazy

// Match is that of regexp.
func (r *Regexp) Match(b []byte) bool {
	return r.Compiled().Match(b)
}

// MatchString is that of regexp.
func (r *Regexp) MatchString(s string) bool {
	return r.Compiled().MatchString(s)
}

// FindString is that of regexp.
func (r *Regexp) FindString(s string) string {
	return r.Compiled().FindString(s)
}

// FindSubmatch is that of regexp.
func (r *Regexp) FindSubmatch(b []byte) [][]byte {
	return r.Compiled().FindSubmatch(b)
}

// FindStringSubmatch is that of regexp.
func (r *Regexp) FindStringSubmatch(s string) []string {
	return r.Compiled().FindStringSubmatch(s)
}

// FindAllString is that of regexp.
func (r *Regexp) FindAllString(s string, n int) []string {
	return r.Compiled().FindAllString(s, n)
}

// FindAllSubmatch is that of regexp.
func (r *Regexp) FindAllSubmatch(b []byte, n int) [][][]byte {
	return r.Compiled().FindAllSubmatch(b, n)
}

// FindAllStringSubmatch is that of regexp.
func (r *Regexp) FindAllStringSubmatch(s string, n int) [][]string {
	return r.Compiled().FindAllStringSubmatch(s, n)
}

// ReplaceAllString is that of regexp.
func (r *Regexp) ReplaceAllString(s, with string) string {
	return r.Compiled().ReplaceAllString(s, with)
}

// ReplaceAllStringFunc is that of regexp.
func (r *Regexp) ReplaceAllStringFunc(s string, with func(string) string) string {
	return r.Compiled().ReplaceAllStringFunc(s, with)
}

// Split is that of regexp.
func (r *Regexp) Split(s string, n int) []string {
	return r.Compiled().Split(s, n)
}

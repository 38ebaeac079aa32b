package fetch

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
)

const (
	// leastSecretBytes is the length from which a part of an address is taken out of a text wherever it stands.
	leastSecretBytes = 8
	maxWordBytes     = 1 << 20
	// linkStarts may stand before a link that has no host.
	linkStarts = "\"' \n=>("
)

// indexEnd is where pip's index lies, beside the files that it links to.
var indexEnd = lazy.MustCompile(`/\+?simple$`)

// mirror is a registry that the gateway reads for student code, which never learns its address.
type mirror struct {
	// address is as staff wrote it. Only what lies below base may be read.
	address string
	base    *url.URL
	// alias stands for the path of base, and rest is what followed that in the address.
	alias, rest string
}

func newMirror(address string, number int) (*mirror, error) {
	base, err := url.Parse(address)
	if err != nil || base.Hostname() == "" || base.Scheme != "http" && base.Scheme != "https" {
		// The parser's own error would quote the address.
		return nil, errors.New("it is no http or https address")
	}
	m := &mirror{address: address, base: base}
	base.Path = strings.TrimRight(base.Path, "/")
	m.rest = indexEnd.FindString(base.Path)
	base.Path = strings.TrimSuffix(base.Path, m.rest)
	base.RawPath = indexEnd.ReplaceAllString(strings.TrimRight(base.RawPath, "/"), "")
	if base.Path != "" {
		m.alias = fmt.Sprint("/mirror-", number)
	}
	if strings.HasSuffix(address, "/") {
		m.rest += "/"
	}
	return m, nil
}

// locate gives the real address for a request below the alias or below the real path, or nil.
func (m *mirror) locate(asked *url.URL) *url.URL {
	// Servers differ in how often they decode a path, and in what they take for "..".
	if strings.Contains(asked.Path, "/..") || strings.ContainsAny(asked.Path, `%\`) {
		return nil
	}
	for _, prefix := range []string{m.alias, m.base.EscapedPath()} {
		below, isBelow := strings.CutPrefix(asked.EscapedPath(), prefix)
		if !isBelow || below != "" && below[0] != '/' {
			continue
		}
		located := *m.base
		located.RawPath = m.base.EscapedPath() + below
		located.Path, _ = url.PathUnescape(located.RawPath)
		located.RawQuery = strings.Trim(m.base.RawQuery+"&"+asked.RawQuery, "&")
		return &located
	}
	return nil
}

// disguise takes the mirror's address out of a text, and leads its links to a door of the gateway. It changes a path
// only where a link starts, since the name of a package may have the same words.
func (m *mirror) disguise(door string) *strings.Replacer {
	var pairs []string
	replace := func(old, now string) {
		pairs = append(pairs, old, now)
		for _, slash := range []string{`\/`, "%2F"} {
			pairs = append(pairs, strings.ReplaceAll(old, "/", slash), strings.ReplaceAll(now, "/", slash))
		}
	}
	replacePath := func(old, now string) {
		withUser := url.URL{Scheme: m.base.Scheme, User: m.base.User, Host: m.base.Host}
		replace(withUser.String()+old, "http://"+door+now)
		replace(m.base.Scheme+"://"+m.base.Host+old, "http://"+door+now)
		for _, start := range linkStarts {
			if len(old) >= leastSecretBytes {
				replace(string(start)+old, string(start)+now)
			}
		}
	}
	path := m.base.EscapedPath()
	replacePath(path, m.alias)
	if path != "" {
		replace(`"`+path+"/", `"`+m.alias+"/")
	}
	// A link to a neighbour has the token too.
	for end := strings.LastIndex(path, "/"); end >= leastSecretBytes; end = strings.LastIndex(path[:end], "/") {
		replacePath(path[:end+1], "/hidden/")
	}
	password, _ := m.base.User.Password()
	for _, secret := range slices.Concat(append(slices.Collect(maps.Values(m.base.Query())), []string{cmp.Or(password, m.base.User.Username())})...) {
		if len(secret) >= leastSecretBytes {
			pairs = append(pairs, secret, "hidden")
		}
	}
	return strings.NewReplacer(pairs...)
}

// pass hands a mirror's response on, without what could name the mirror: its headers, its error pages and its links.
func (m *mirror) pass(response *http.Response, w http.ResponseWriter, door string) error {
	if response.StatusCode != http.StatusOK {
		http.Error(w, http.StatusText(response.StatusCode), response.StatusCode)
		return nil
	}
	w.Header().Set("Content-Type", cmp.Or(response.Header.Get("Content-Type"), "application/octet-stream"))
	body := bufio.NewReader(response.Body)
	start, _ := body.Peek(512)
	if !strings.HasPrefix(http.DetectContentType(start), "text/") {
		_, err := io.Copy(w, body)
		return err
	}
	disguise, words := m.disguise(door), bufio.NewScanner(body)
	words.Buffer(nil, maxWordBytes)
	words.Split(wholeWords)
	for words.Scan() {
		_, err := disguise.WriteString(w, words.Text())
		if err != nil {
			return err
		}
	}
	return words.Err()
}

// wholeWords cuts a text only before a character that no address has.
func wholeWords(data []byte, atEOF bool) (advance int, token []byte, err error) {
	advance = max(0, bytes.LastIndexAny(data, " \n,<>"))
	if atEOF || len(data) == maxWordBytes {
		advance = len(data)
	}
	if advance == 0 {
		return 0, nil, nil
	}
	return advance, data[:advance], nil
}

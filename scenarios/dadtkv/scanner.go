package dadtkv

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	punctuation = "()<>,="
	quotes      = `"“”`
)

type token struct {
	text   string
	quoted bool
}

// scanner reads a transaction, in a script or in a feature, token by token.
type scanner struct {
	tokens []token
}

func scan(text string) (*scanner, error) {
	if len(text) > 4*maxTransactionBytes {
		return nil, errTooLong
	}
	return scanAnyLength(text)
}

func scanAnyLength(text string) (*scanner, error) {
	s := &scanner{}
	for text = strings.TrimSpace(text); text != ""; text = strings.TrimSpace(text) {
		first, size := utf8.DecodeRuneInString(text)
		switch {
		case strings.ContainsRune(quotes, first):
			length := strings.IndexAny(text[size:], quotes)
			if length < 0 {
				return nil, textfile.Hintf(`close it with "`, "a quote is left open")
			}
			_, closing := utf8.DecodeRuneInString(text[size+length:])
			s.tokens, text = append(s.tokens, token{text[size : size+length], true}), text[size+length+closing:]
			continue
		case !strings.ContainsRune(punctuation, first):
			if size = strings.IndexFunc(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(punctuation+quotes, r) }); size < 0 {
				size = len(text)
			}
		}
		s.tokens, text = append(s.tokens, token{text: text[:size]}), text[size:]
	}
	return s, nil
}

func (s *scanner) done() bool {
	return len(s.tokens) == 0
}

// take skips the next token if it is the given word or mark.
func (s *scanner) take(text string) bool {
	if s.done() || s.tokens[0].quoted || !strings.EqualFold(s.tokens[0].text, text) {
		return false
	}
	s.tokens = s.tokens[1:]
	return true
}

// key takes the next token if it is a word or quoted text, and otherwise gives "".
func (s *scanner) key() string {
	if s.done() || !s.tokens[0].quoted && strings.ContainsAny(s.tokens[0].text, punctuation) {
		return ""
	}
	text := s.tokens[0].text
	s.tokens = s.tokens[1:]
	return text
}

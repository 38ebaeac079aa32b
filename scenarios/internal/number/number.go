// Package number reads numbers as spreadsheets and data frames write them.
package number

import (
	"strconv"
	"strings"

	"github.com/shopspring/decimal"
	"golang.org/x/text/width"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
)

const maxLength = 120

var (
	// asText is how a spreadsheet keeps a number from being changed.
	asText = lazy.MustCompile(`^(?:'|=")([^"]+)"?$`)
	// The exponent is too short to cost memory.
	ungrouped = lazy.MustCompile(`^[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?0?\d{1,2})?$`)
	ambiguous = lazy.MustCompile(`^[+-]?[1-9]\d{0,2},\d{3}$`)
	thousand  = lazy.MustCompile(`^[+-]?[1-9]\d{0,2}\.\d{3}$`)
	// grouped has, by the mark between thousands, the numbers that have it.
	grouped = map[string]*lazy.Regexp{
		",": lazy.MustCompile(`^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$`),
		".": lazy.MustCompile(`^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$`),
		" ": lazy.MustCompile(`^[+-]?[1-9]\d{0,2}( \d{3})+([.,]\d+)?$`),
		"'": lazy.MustCompile(`^[+-]?[1-9]\d{0,2}('\d{3})+([.,]\d+)?$`),
	}
	signs = strings.NewReplacer("−", "-", "’", "'")
)

// Plain gives a number's shortest form with a point: 1200.5 for "1,200.50", "1 200,5" or "1.2005E+03".
// It reports false for what is no number, and for "1,200", whose comma may mark thousands or decimals.
func Plain(text string) (string, bool) {
	if len(text) > maxLength {
		return "", false
	}
	text = asText.ReplaceAllString(strings.TrimSpace(signs.Replace(width.Fold.String(text))), "$1")
	if ambiguous.MatchString(text) {
		return "", false
	}
	for mark, pattern := range grouped {
		if !ungrouped.MatchString(text) && pattern.MatchString(text) {
			text = strings.ReplaceAll(text, mark, "")
		}
	}
	if !ungrouped.MatchString(text) {
		return "", false
	}
	value, err := decimal.NewFromString(strings.Replace(text, ",", ".", 1))
	return value.String(), err == nil
}

// Whole reads an integer, also as "7.0" or "1e3". It reports false for "1.000", which may be a thousand.
func Whole(text string) (int64, bool) {
	value, err := strconv.ParseInt(text, 10, 64)
	if err == nil {
		return value, true
	}
	plain, _ := Plain(text)
	value, err = strconv.ParseInt(plain, 10, 64)
	return value, err == nil && !thousand.MatchString(strings.TrimSpace(text))
}

// Float is Plain for a number that need not be exact.
func Float(text string) (float64, bool) {
	plain, _ := Plain(text)
	value, err := strconv.ParseFloat(plain, 64)
	return value, err == nil
}

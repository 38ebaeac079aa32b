package ledger

import (
	"cmp"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/number"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// With these limits the largest balance of a run fits the 28 digits of a C# or Python decimal.
const (
	maxAmountDigits  = 12
	maxBalanceDigits = 18
	maxDecimals      = 8
)

var (
	writtenMoney   = lazy.MustCompile(`^\+?(\d*)(?:[.,](\d*))?$`)
	maybeThousands = lazy.MustCompile(`^\+?[1-9]\d{0,2},\d{3}$`)
	// A reply may use an exponent, as some decimal libraries do, but none so large that it costs memory.
	repliedMoney = lazy.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?$`)
)

func parseAmount(text string) (string, error) {
	return parseMoney(text, maxAmountDigits)
}

// ParseBalance reads an expected balance or value.
func ParseBalance(text string) (string, error) {
	return parseMoney(fromTable(text), maxBalanceDigits)
}

// fromTable rewrites a number that a spreadsheet has formatted, and leaves any other text for its error.
func fromTable(text string) string {
	plain, _ := number.Plain(text)
	return cmp.Or(plain, text)
}

// parseMoney reads money as a person writes it, and gives its shortest form with a point.
func parseMoney(text string, maxDigits int) (string, error) {
	if isShortest(text) && len(text) <= maxDigits {
		return text, nil
	}
	match := writtenMoney.FindStringSubmatch(text)
	switch {
	case maybeThousands.MatchString(text):
		asDecimal, _ := parseMoney(strings.Replace(text, ",", ".", 1), maxDigits)
		return "", textfile.Hintf("write "+strings.Replace(text, ",", "", 1)+" or "+asDecimal,
			"the amount %q is ambiguous: its comma may be a thousands separator or a decimal separator", text)
	case strings.HasPrefix(text, "-"):
		return "", textfile.Hintf("leave out the sign", "the amount %q is negative", text)
	case match == nil || match[1]+match[2] == "":
		return "", textfile.Hintf("write digits and at most one decimal point, as in 1000.5", "%q is not an amount", text)
	}
	whole, fraction := strings.TrimLeft(match[1], "0"), strings.TrimRight(match[2], "0")
	if len(whole) > maxDigits || len(fraction) > maxDecimals {
		return "", textfile.Hintf("use a shorter one", "the amount %q is over the limit of %d digits before the point and %d after it",
			text, maxDigits, maxDecimals)
	}
	if whole == "" {
		whole = "0"
	}
	return strings.TrimSuffix(whole+"."+fraction, "."), nil
}

// RepliedNumber reads money as a server sends it.
func RepliedNumber(text string) (decimal.Decimal, bool) {
	if len(text) > 120 || !isShortest(text) && !repliedMoney.MatchString(text) {
		return decimal.Zero, false
	}
	value, err := decimal.NewFromString(text)
	return value, err == nil
}

// isShortest holds for money in the form that most servers use, which needs no rewriting: 0, 12 or 0.5.
func isShortest(text string) bool {
	whole, fraction, hasPoint := strings.Cut(text, ".")
	if len(whole) > maxBalanceDigits || len(fraction) > maxDecimals || !isDigits(whole) || whole[0] == '0' && len(whole) > 1 {
		return false
	}
	return !hasPoint || isDigits(fraction) && !strings.HasSuffix(fraction, "0")
}

func isDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

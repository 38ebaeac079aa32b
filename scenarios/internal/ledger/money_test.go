package ledger

import (
	"testing"

	"github.com/shopspring/decimal"
	"pgregory.net/rapid"
)

func TestMoneyThatIsTakenAsItIsWouldNotHaveBeenRewritten(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for _, text := range rapid.SliceOfN(rapid.StringMatching(`[-+]?[0-2٣]{0,3}[.,]?[0-2]{0,3}(e1|\.)?`), 20, 20).Draw(t, "texts") {
			value, err := decimal.NewFromString(text)
			isCanonical := err == nil && value.String() == text && !value.IsNegative()
			if isShortest(text) != isCanonical {
				t.Fatalf("%q: got %v", text, !isCanonical)
			}
		}
	})
}

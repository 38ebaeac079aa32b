package number

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

func TestPlain(t *testing.T) {
	for text, want := range map[string]string{
		"17,5": "17.5", "17.50": "17.5", "1.75E+01": "17.5", "1,75E+01": "17.5", "1e-05": "0.00001", "+3": "3", "−3": "-3", ".5": "0.5", "5.": "5", "'12": "12",
		`="012"`: "12", "１２": "12", "1,200.50": "1200.5", "1.200,5": "1200.5", "1 200": "1200", "1'200.5": "1200.5", "1,200,000": "1200000", "0,125": "0.125",
		"1,200": "", "15%": "", "": "", "NaN": "", "1e999": "", "1,2,3": "", "12 34": "", "0x10": "", "1_0": "",
	} {
		if got, ok := Plain(text); got != want || ok != (want != "") {
			t.Errorf("%q gave %q, %t", text, got, ok)
		}
	}
}

func TestWhole(t *testing.T) {
	for text, want := range map[string]int64{"7": 7, "7.0": 7, "7,00": 7, "1e3": 1000, "9007199254740993.0": 1<<53 + 1, "7.5": 0, "1.000": 0, "1e30": 0} {
		if got, ok := Whole(text); ok != (want != 0) || ok && got != want {
			t.Errorf("%q gave %d, %t", text, got, ok)
		}
	}
}

func TestNumbersOfEveryLocaleReadBack(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 500 {
		value := float64(random.Int64N(1<<random.IntN(40)+1)) / 100
		texts := []string{strconv.FormatFloat(value, 'E', -1, 64)}
		for _, locale := range []string{"en", "de", "fr", "pt-PT", "de-CH"} {
			texts = append(texts, message.NewPrinter(language.MustParse(locale)).Sprintf("%.2f", value))
		}
		for _, text := range texts {
			// Files are read with every kind of blank made a space.
			if got, ok := Float(strings.Join(strings.Fields(text), " ")); !ok || got != value {
				t.Fatalf("%q gave %v, %t", text, got, ok)
			}
		}
	}
}

package words

import (
	"fmt"
	"unicode/utf8"
)

// maxLabel is the most characters in a label, such as an aircraft's registration or a flight number.
const maxLabel = 40

// CheckLabel accepts one short line of visible text in any script, or none.
func CheckLabel(text string) error {
	if n := utf8.RuneCountInString(text); n > maxLabel {
		return fmt.Errorf("%.20q... has %d characters; give at most %d", text, n, maxLabel)
	}
	if Printable(text) != text {
		return fmt.Errorf("%q has a character that cannot be shown; give one line of plain UTF-8 text", text)
	}
	return nil
}

// IdentityPhrases names each part of a flight's identity that is known, as in "seat 12A".
func IdentityPhrases(seat, aircraft, flightNumber string) (phrases []string) {
	add := func(name, text string) {
		if text != "" {
			phrases = append(phrases, name+" "+text)
		}
	}
	add("seat", seat)
	add("aircraft", aircraft)
	add("flight number", flightNumber)
	return phrases
}

// Label makes any text one that CheckLabel accepts.
func Label(text string) string { return fmt.Sprintf("%.*s", maxLabel, Printable(text)) }

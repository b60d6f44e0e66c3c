package crew

import (
	"crypto/rand"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// Seat is a row and a letter, such as "12A".
type Seat string

// ParseSeat accepts a row from 1 to 999 followed by a letter in either case.
func ParseSeat(text string) (Seat, error) {
	if _, _, ok := Seat(text).split(); !ok {
		return "", fmt.Errorf("%.20q is not a seat: give a row from 1 to 999 and a letter, such as 12A", text)
	}
	return Seat(strings.ToUpper(text)), nil
}

// Path returns "12/A": the seat's part of a topic, and its name at the broker.
// A name that is no row and letter, such as WholeCabin, is its own path.
func (s Seat) Path() string {
	row, letter, ok := s.split()
	if !ok {
		return string(s)
	}
	return row + "/" + letter
}

func (s Seat) valid() bool {
	_, letter, ok := s.split()
	return ok && letter == strings.ToUpper(letter)
}

// split runs several times for each message, which is too often for a regexp.
func (s Seat) split() (row, letter string, ok bool) {
	const maxRowDigits = 3
	letter = strings.TrimLeft(string(s), "0123456789")
	row = strings.TrimSuffix(string(s), letter)
	isRow := row != "" && len(row) <= maxRowDigits && row[0] != '0'
	return row, letter, isRow && len(letter) == 1 && unicode.IsLetter(rune(letter[0])) && letter[0] <= unicode.MaxASCII
}

// ID names one alert message of a seat, as SERIES-NUMBER. The number grows within
// a series, and a seat draws a new series at each start.
type ID string

var idPattern = regexp.MustCompile(`^[a-z0-9]{1,16}-[0-9]{1,18}$`)

// NewSeries returns a random name for a series of IDs.
func NewSeries() string { return strings.ToLower(rand.Text()[:10]) }

// NewID returns the nth ID of a series.
func NewID(series string, n uint64) ID { return ID(fmt.Sprintf("%s-%d", series, n)) }

// Supersedes reports whether id, which arrived after old from the same seat, is
// news rather than a repeat. Any ID supersedes the empty one.
func (id ID) Supersedes(old ID) bool {
	series, n := id.split()
	oldSeries, oldN := old.split()
	return series != oldSeries || n > oldN
}

// Follows reports whether id was issued after old, in the same series.
func (id ID) Follows(old ID) bool { return id.Supersedes(old) && !old.Supersedes(id) }

// Series returns the part of id before its number.
func (id ID) Series() string {
	series, _ := id.split()
	return series
}

func (id ID) split() (series string, n uint64) {
	series, number, _ := strings.Cut(string(id), "-")
	n, _ = strconv.ParseUint(number, 10, 64)
	return series, n
}

// Valid reports whether id has the form SERIES-NUMBER.
func (id ID) Valid() bool { return idPattern.MatchString(string(id)) }

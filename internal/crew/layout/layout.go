// Package layout reads the file that says where an aircraft's seats are, and
// which of them have sensors:
//
//	version = 1
//	no_sensor = ["1A", "30"]   # seats, or whole rows
//
//	[rows]
//	1-4 = "AC DF"              # a space is an aisle
//	5-30 = "ABC DEF"
//	31 = "ABC ___"             # _ is a place without a seat
package layout

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/format/handfile"
)

const (
	version = 1
	// maxSeats is more than any aircraft has.
	maxSeats = 1000
)

// A Layout is a cabin's rows, from the front.
type Layout []Row

// A Row is one row of seats.
type Row struct {
	Number int `json:"row"`
	// Places has a letter for each seat, a space for each aisle, and _ for a gap.
	Places string `json:"places"`
	// NoSensor has the letters of the seats that are not expected to report.
	NoSensor string `json:"no_sensor,omitempty"`
}

// Watched returns the seats that have sensors.
func (l Layout) Watched() []crew.Seat {
	var seats []crew.Seat
	for _, row := range l {
		for _, letter := range row.letters() {
			if !strings.ContainsRune(row.NoSensor, letter) {
				seats = append(seats, crew.Seat(strconv.Itoa(row.Number)+string(letter)))
			}
		}
	}
	return seats
}

func (r Row) letters() string { return strings.NewReplacer(" ", "", "_", "").Replace(r.Places) }

type file struct {
	Version  int               `toml:"version"`
	NoSensor []string          `toml:"no_sensor"`
	Rows     map[string]string `toml:"rows"`
}

// Load reads the layout at path.
func Load(path string) (Layout, error) {
	text, err := handfile.Read(path)
	if err != nil {
		return nil, fmt.Errorf("read the cabin layout: %w", err)
	}
	l, err := parse(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return l, nil
}

func parse(text []byte) (Layout, error) {
	f := file{Version: version}
	// Text pasted from a document brings no-break spaces, which mean nothing else here.
	text = bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" "))
	err := toml.NewDecoder(bytes.NewReader(text)).DisallowUnknownFields().Decode(&f)
	if f.Version != version {
		return nil, fmt.Errorf("version: this release reads version %d, not %d", version, f.Version)
	}
	if err != nil {
		return nil, explain(err)
	}
	var l Layout
	for _, span := range slices.Sorted(maps.Keys(f.Rows)) {
		if l, err = l.withRows(span, f.Rows[span]); err != nil {
			return nil, fmt.Errorf("rows: %.20q: %w", span, err)
		}
	}
	slices.SortFunc(l, func(a, b Row) int { return a.Number - b.Number })
	for _, name := range f.NoSensor {
		if !l.removeSensors(strings.ToUpper(strings.TrimSpace(name))) {
			return nil, fmt.Errorf("no_sensor: %.20q is not among the rows; give a seat, a row or rows, such as \"12A\", \"12\" or \"12-14\"", name)
		}
	}
	if n := len(l.Watched()); n == 0 || n > maxSeats {
		return nil, fmt.Errorf("%d seats have sensors, and a cabin has from 1 to %d; under [rows], give lines such as 1-30 = \"ABC DEF\"", n, maxSeats)
	}
	return l, nil
}

func explain(err error) error {
	const form = `a layout has version = 1 and no_sensor = ["12A"], and below that [rows] with lines such as 1-30 = "ABC DEF"`
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		line, _ := unknown.Errors[0].Position()
		return fmt.Errorf("line %d: %.40q is unknown; %s", line, strings.Join(unknown.Errors[0].Key(), "."), form)
	}
	if at, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := at.Position()
		cause := strings.TrimPrefix(err.Error(), "toml: ")
		if strings.HasPrefix(cause, "cannot ") {
			// The decoder goes on to name Go's types, which mean nothing to the file's author.
			cause = "the value is of the wrong kind"
		}
		return fmt.Errorf("line %d: %s; %s", line, cause, form)
	}
	return fmt.Errorf("%w; %s", err, form)
}

var (
	spanPattern   = regexp.MustCompile(`^0*([1-9][0-9]{0,2})(?: *[-–] *0*([1-9][0-9]{0,2}))?$`)
	placesPattern = regexp.MustCompile(`^[A-Z_ ]{1,32}$`)
)

// parseSpan reads "12" or "12-14".
func parseSpan(text string) (first, last int, ok bool) {
	match := spanPattern.FindStringSubmatch(text)
	if match == nil {
		return 0, 0, false
	}
	first, _ = strconv.Atoi(match[1])
	last = first
	if match[2] != "" {
		last, _ = strconv.Atoi(match[2])
	}
	return first, last, first <= last
}

func (l Layout) withRows(span, places string) (Layout, error) {
	first, last, ok := parseSpan(span)
	if !ok {
		return nil, errors.New("give a row from 1 to 999, or the first and the last, such as 5-30")
	}
	row := Row{Places: strings.Join(strings.Fields(strings.ToUpper(places)), " ")}
	if !placesPattern.MatchString(row.Places) {
		return nil, fmt.Errorf("%.40q is not a row; give its letters from the left, with a space for each aisle, such as \"ABC DEF\"", places)
	}
	for _, letter := range row.letters() {
		if strings.Count(row.Places, string(letter)) > 1 {
			return nil, fmt.Errorf("two seats have the letter %c", letter)
		}
	}
	for row.Number = first; row.Number <= last; row.Number++ {
		if slices.ContainsFunc(l, func(other Row) bool { return other.Number == row.Number }) {
			return nil, fmt.Errorf("row %d is given twice", row.Number)
		}
		l = append(l, row)
	}
	return l, nil
}

// removeSensors reports whether the layout has the seat or the rows that name gives.
func (l Layout) removeSensors(name string) (found bool) {
	span := strings.TrimRight(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	letters := name[len(span):]
	first, last, ok := parseSpan(span)
	for i, row := range l {
		if !ok || row.Number < first || row.Number > last {
			continue
		}
		for _, letter := range row.letters() {
			if letters == "" || strings.ContainsRune(letters, letter) {
				l[i].NoSensor += string(letter)
				found = true
			}
		}
	}
	return found
}

package layout

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/seatecg/seatecg/internal/lab/testenv"
)

func TestParse(t *testing.T) {
	l, err := parse([]byte("no_sensor = ['10c', '11']\n[rows]\n10-11 = 'ac  df'\n'9' = 'A_ _F'\n"))
	testenv.Must(t, err)
	want := Layout{{9, "A_ _F", ""}, {10, "AC DF", "C"}, {11, "AC DF", "ACDF"}}
	if diff := cmp.Diff(want, l); diff != "" {
		t.Error(diff)
	}
	if got := fmt.Sprint(l.Watched()); got != "[9A 9F 10A 10D 10F]" {
		t.Errorf("watched: %s", got)
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"":                                     "0 seats have sensors",
		"version = 2\nfloors = 2":              "reads version 1, not 2",
		"[rows]\n1 = 'AB'\n[aisles]":           `line 3: "aisles" is unknown`,
		"[rows]\n1 = AB":                       "line 2",
		"version = '1'":                        "line 1: the value is of the wrong kind; a layout has version = 1",
		"no_sensor = '1A'":                     "line 1: the value is of the wrong kind",
		"[rows]\n1 = ['A']":                    "line 2: the value is of the wrong kind",
		"[rows]\n5-3 = 'AB'":                   `"5-3": give a row from 1 to 999`,
		"[rows]\n1000 = 'AB'":                  `"1000": give a row`,
		"[rows]\n1 = 'A-B'":                    `"A-B" is not a row`,
		"[rows]\n1 = 'AB BC'":                  "two seats have the letter B",
		"[rows]\n1-3 = 'A'\n3 = 'B'":           "row 3 is given twice",
		"no_sensor = ['1C']\n[rows]\n1 = 'AB'": `"1C" is not among the rows`,
		"[rows]\n1 = 'AB'\nno_sensor = ['1A']": "and below that [rows]",
		"[rows]\n1-500 = 'AB'":                 "<nil>",
		"[rows]\n1-500 = 'AB'\n501 = 'A'":      "1001 seats have sensors",
	} {
		if _, err := parse([]byte(text)); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q: %v, want %s", text, err, want)
		}
	}
}

package wfdb

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestHeaderForms(t *testing.T) {
	bare := Signal{File: "a.dat", Format: 16, PerFrame: 1, Gain: 200, Uncalibrated: true, Unit: "mV"}
	for name, tt := range map[string]struct {
		text string
		want Header
	}{
		"only what is needed": {"a 1\na.dat 16", Header{Name: "a", RateHz: 250, Signals: []Signal{bare}}},
		"counter, gain 0":     {"a 1 128.5/1000(3) 0\na.dat 16 0\n", Header{Name: "a", RateHz: 128.5, Signals: []Signal{bare}}},
		"saved by an editor": {
			"\ufeff# first\r\n\r\na\t1\t360 9 10:00:00 # note\r\n  #second\r\na.dat\t16 #note\r\n",
			Header{Name: "a", RateHz: 360, Frames: 9, Signals: []Signal{bare}, Comments: []string{"first", "second"}},
		},
		"every field": {
			"a 1 125\nb.dat 212x4:3+24 1.052e+04(-7)/uV 11 1024 955 -32 0 chest lead #2 \n",
			Header{Name: "a", RateHz: 125, Signals: []Signal{{
				File: "b.dat", Format: 212, PerFrame: 4, Skew: 3, Offset: 24, Gain: 10520, Baseline: -7, Unit: "uV",
				Bits: 11, Zero: 1024, First: 955, Checksum: -32, Name: "chest lead #2",
			}}},
		},
		"baseline from the ADC zero, no block size": {
			"a 1\na.dat 16 -100 12 2048 0 0 II\n",
			Header{Name: "a", RateHz: 250, Signals: []Signal{{
				File: "a.dat", Format: 16, PerFrame: 1, Gain: -100, Baseline: 2048, Unit: "mV", Bits: 12, Zero: 2048, Name: "II",
			}}},
		},
	} {
		got, err := parseHeader([]byte(tt.text))
		if diff := cmp.Diff(tt.want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

var badHeaders = map[string]string{
	"":                         "no record line",
	"\x00\x01":                 "not a WFDB header",
	"time,ecg\n0,1\n":          "line 1: not a WFDB header",
	"a/3 2 250\n":              "announces 3 segments but lists 0",
	"a/99999 1\n":              "segments must be from 1 to 20000",
	"a/1 1\n~ 9000000000000\n": "the segment's length",
	"a 3\na.dat 16\n":          "announces 3 signals but describes 1",
	"a 1\na.dat 16" + strings.Repeat(" 0", 3000): "line 2: it is longer than the limit",
	"a 2000000000\na.dat 16\n":                   "more than the limit of 512",
	"a 1 0\na.dat 16\n":                          `sample rate "0"`,
	"a 1 NaN\na.dat 16\n":                        `sample rate "NaN"`,
	"a 1 250 -5\na.dat 16\n":                     `length "-5"`,
	"a 1\n\na.dat\n":                             "line 3: want a signal file and its format",
	"a 1\na.dat int16\n":                         `format "int16"`,
	"a 1\na.dat 16x999999999\n":                  "more than the limit",
	"a 1\na.dat 16 200,5\n":                      `gain "200,5"`,
	"a 1\na.dat 16 Inf\n":                        `gain "Inf"`,
	"a 1\na.dat 16 200(1.5)\n":                   `gain "200(1.5)"`,
	"a 1\na.dat 16 200 twelve\n":                 `resolution "twelve"`,
}

func TestBadHeadersAreRefusedWithTheirCause(t *testing.T) {
	for text, want := range badHeaders {
		if _, err := parseHeader([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzHeader(f *testing.F) {
	f.Add("a 1 125/3 8\nb.dat 212x4:3+24 1e4(-7)/uV 11 1024 955 -32 0 II\n")
	for text := range badHeaders {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		h, _ := parseHeader([]byte(text))
		for _, s := range h.Signals {
			if !(h.RateHz > 0) || s.Gain == 0 || s.PerFrame < 1 || s.Skew < 0 || s.Offset < 0 {
				t.Errorf("accepted %+v", h)
			}
		}
	})
}

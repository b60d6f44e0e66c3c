package wfdb

import (
	"bytes"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/seatecg/seatecg/internal/lab/testenv"
)

// These bytes were worked out from the format's description, for 100 Hz.
const annotationBytes = "\x32\x04" + // N after 50
	"\x00\x70" + "\x03\xfc(VT\x00" + // + at once, with a padded text
	"\x00\xec\x01\x00\xa0\x86" + "\x00\x38" + "\xff\xf7" + // ~ after 100000, subtype -1
	"\x19\x14" + // V after 25
	"\x00\x00"

var annotations = []Annotation{
	{T: 0.5, Symbol: 'N'},
	{T: 0.5, Symbol: '+', Aux: "(VT"},
	{T: 1000.5, Symbol: '~', Subtype: -1},
	{T: 1000.75, Symbol: 'V'},
}

func TestAnnotationBytes(t *testing.T) {
	got, err := parseAnnotations([]byte(annotationBytes), 100)
	if diff := cmp.Diff(annotations, got); diff != "" || err != nil {
		t.Errorf("read: %v\n%s", err, diff)
	}
	var b bytes.Buffer
	w := NewAnnotationWriter(&b, 100)
	for _, a := range annotations {
		if err := w.Write(a); err != nil {
			t.Fatal(err)
		}
	}
	for _, a := range []Annotation{{T: 1, Symbol: 'N'}, {T: 2000, Symbol: '%'}, {T: 2000, Symbol: '"', Aux: string(make([]byte, 256))}} {
		if w.Write(a) == nil {
			t.Errorf("wrote %+v", a)
		}
	}
	if err := w.Finish(); b.String() != annotationBytes || err != nil {
		t.Errorf("wrote %q (%v)", b.String(), err)
	}
	for _, n := range []int{1, 8, 14} {
		if _, err := parseAnnotations([]byte(annotationBytes[:n]), 100); err == nil {
			t.Errorf("accepted a file cut after %d bytes", n)
		}
	}
}

func TestAnnotationsWithARateOfTheirOwn(t *testing.T) {
	got, err := parseAnnotations([]byte("\x00\x58\x18\xfc## time resolution: 1000\xf4\x05"), 250)
	if diff := cmp.Diff([]Annotation{{T: 0.5, Symbol: 'N'}}, got); diff != "" || err != nil {
		t.Errorf("%v\n%s", err, diff)
	}
}

func TestPublicAnnotations(t *testing.T) {
	all, err := ReadAnnotations(testenv.Recording(t, "mitdb/101.atr"), 360)
	if err != nil {
		t.Fatal(err)
	}
	beats := 0
	for _, a := range all {
		if a.IsBeat() {
			beats++
		}
	}
	if beats != 1865 || all[0].Aux != "(N" {
		t.Errorf("%d beats after %+v, want 1865 in sinus rhythm", beats, all[0])
	}
}

func FuzzAnnotations(f *testing.F) {
	f.Add([]byte(annotationBytes))
	f.Fuzz(func(t *testing.T, data []byte) {
		if all, _ := parseAnnotations(data, 100); len(all) > len(data)/2 {
			t.Errorf("%d annotations from %d bytes", len(all), len(data))
		}
	})
}

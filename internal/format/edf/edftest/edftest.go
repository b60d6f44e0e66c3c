// Package edftest spells out EDF and BDF files for tests, field by field, and
// shares no code with the reader or the writer.
package edftest

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
)

// Personal matches the name and birth date of every File's invented patient.
var Personal = regexp.MustCompile(`Doe|Jane|1951`)

// A File is cut into Records of RecordS seconds, by default 1.
type File struct {
	BDF              bool
	Variant, RecordS string
	Records          int
	Signals          []Signal
	// Annotations is empty, or holds the annotation signal of each record.
	Annotations []string
}

// A Signal spans the format's whole digital range. Its Physical range is by
// default the same, so that its values are its Counts.
type Signal struct {
	Label, Unit string
	Physical    [2]string
	Counts      []int
}

// Bytes returns the file's content.
func (f File) Bytes() []byte {
	const annotationSamples = 40
	magic, width, low, high := "0", 2, "-32768", "32767"
	if f.BDF {
		magic, width, low, high = "\xffBIOSEMI", 3, "-8388608", "8388607"
	}
	var rows [][10]string
	for _, s := range f.Signals {
		rows = append(rows, [...]string{s.Label, "", s.Unit, cmp.Or(s.Physical[0], low), cmp.Or(s.Physical[1], high), low, high, "", strconv.Itoa(len(s.Counts) / f.Records), ""})
	}
	if len(f.Annotations) > 0 {
		rows = append(rows, [...]string{"EDF Annotations", "", "", "-1", "1", low, high, "", strconv.Itoa(annotationSamples), ""})
	}
	b := fmt.Appendf(nil, "%-8s%-80s%-80s05.01.3009.00.00%-8d%-44s%-8d%-8s%-4d", magic, "Doe F 02-MAY-1951 Jane_Doe",
		"Startdate 05-JAN-2030 X X X", 256*(1+len(rows)), f.Variant, f.Records, cmp.Or(f.RecordS, "1"), len(rows))
	put := func(text string, size int, filler byte) {
		b = append(b, text...)
		for range size - len(text) {
			b = append(b, filler)
		}
	}
	for column, size := range []int{16, 80, 8, 8, 8, 8, 8, 80, 8, 32} {
		for _, row := range rows {
			put(row[column], size, ' ')
		}
	}
	for record := range f.Records {
		for _, s := range f.Signals {
			n := len(s.Counts) / f.Records
			for _, c := range s.Counts[record*n:][:n] {
				b = append(b, []byte{byte(c), byte(c >> 8), byte(c >> 16)}[:width]...)
			}
		}
		if len(f.Annotations) > 0 {
			put(f.Annotations[record], annotationSamples*width, 0)
		}
	}
	return b
}

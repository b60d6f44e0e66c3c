package reader

import (
	"encoding/binary"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestAFolderStandsForItsRecordings(t *testing.T) {
	sound := wavFile(wavFormat(1, 1, 16, 250), wavChunk("data", packNumbers[int16](binary.LittleEndian, 1, 2, 3)))
	table := wholeRows(2000, func(i int) int { return 500 + i%7 })
	others := []string{
		"holter.ecg", ishneFile(nil),
		"serial.log", table,
		"sound.wav", sound,
		"notes.txt", "Taken after lunch.\n",
		"README.md", table,
		".hidden.csv", table,
	}
	for name, tc := range map[string]struct {
		files []string
		want  []Entry
	}{
		"alone": {others, []Entry{
			{Path: "holter.ecg", InFolder: true},
			{Path: "serial.log", InFolder: true},
			{Path: "sound.wav", InFolder: true},
		}},
		"beside a record": {slices.Concat(others, []string{"a.hea", packedHeader, "a.dat", packedSamples, "a.csv", table}), []Entry{
			{Path: "a.hea", InFolder: true},
			{Path: "holter.ecg", InFolder: true, Unsure: true},
			{Path: "serial.log", InFolder: true, Unsure: true},
			{Path: "sound.wav", InFolder: true, Unsure: true},
		}},
	} {
		t.Run(name, func(t *testing.T) {
			enterFolderOf(t, tc.files...)
			if diff := cmp.Diff(tc.want, List([]string{"."})); diff != "" {
				t.Error(diff)
			}
		})
	}
}

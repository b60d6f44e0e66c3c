package reader

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// In each pair the second signal is the ECG, and its first sample is 7.
func TestTheECGIsChosenAmongItsNamesakes(t *testing.T) {
	for _, tt := range []struct {
		first, second string // name/unit
		levels        int    // of the first
		warning       string
	}{
		{"ECG marker/mV", "ECG/mV", 9, ""},
		{"ECG_R_Peaks/mV", "ECG_Raw/mV", 9, ""},
		{"ECG_Rate/mV", "II/mV", 9, ""},
		{"ECG HR/mV", "chest/mV", 9, ""},
		{"ECG lead off/mV", "V1/mV", 9, ""},
		{"ECG score/mV", "ECG/mV", 9, ""},
		{"ECG 1/adu", "ECG 2/mV", 9, ""},
		{"ECG 1/mV", "ECG 2/mV", 2, `"ECG 1" has only two values, so it is no ECG, and is passed over`},
	} {
		header, table := "a 2 250\n", "time"
		for _, signal := range []string{tt.first, tt.second} {
			name, unit, _ := strings.Cut(signal, "/")
			header += fmt.Sprintf("a.dat 16 1/%s 16 0 0 0 0 %s\n", unit, name)
			table += fmt.Sprintf(",%s (%s)", name, unit)
		}
		var counts []int16
		for i := range 200 {
			counts = append(counts, int16(i%tt.levels), int16(7+i%5))
			table += fmt.Sprintf("\n%.3f,%d,%d", float64(i)/250, i%tt.levels, 7+i%5)
		}
		for _, path := range []string{save(t, header, counts...), saveText(t, table)} {
			if info, c, warnings := readAll(t, path, Options{}); c.ECG[0][0] != 7 || !warns(warnings, tt.warning) {
				t.Errorf("%+v in %s: got %q, warnings %q", tt, path, info.ECG[0].Name, warnings)
			}
		}
	}
}

func TestATwoValuedSignalIsReadAsLost(t *testing.T) {
	const n = 2 * chunkSamples
	pulses := "ECG (mV)\n" + wholeNumbers(n, func(i int) float64 { return float64(i % 200 / 199) })
	for _, channel := range []string{"", "0"} {
		_, c, warnings := readAll(t, saveText(t, pulses), Options{RateHz: 250, Channel: channel})
		if !math.IsNaN(c.ECG[0][0]) || !math.IsNaN(c.ECG[0][n-1]) || !warns(warnings, "is read as lost") {
			t.Errorf("channel %q: got %g, warnings %q", channel, c.ECG[0][0], warnings)
		}
	}
	if _, c, warnings := readAll(t, saveText(t, pulses+"5\n"), Options{RateHz: 250}); c.ECG[0][n] != 5 || len(warnings) > 0 {
		t.Errorf("with a late third value: got %g, warnings %q", c.ECG[0][n], warnings)
	}
}

package repair_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/seatecg/seatecg/internal/ground/repair"
)

func TestRecordKeepsItsSignalsAndTheirCounts(t *testing.T) {
	// The first signal is no lead, and the leads differ in unit and baseline.
	const signals = "in.dat 16 10(3)/mmHg 16 0 0 0 0 ABP\nin.dat 16 1(-7)/uV 16 0 0 0 0 I\nin.dat 16 1000(0)/mV 16 0 0 0 0 II\n"
	hurt := bury(person(2, 30, 250), 18, 24, 1)
	var data []byte
	for i := range hurt.ECG[0] {
		for _, count := range []float64{float64(i), 1000 * hurt.ECG[0][i], 1000 * hurt.ECG[1][i]} {
			data = binary.LittleEndian.AppendUint16(data, uint16(int16(count)))
		}
	}
	dir := t.TempDir()
	for name, content := range map[string][]byte{"in.dat": data, "in.hea": fmt.Appendf(nil, "in 3 250 7500\n%s", signals)} {
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	record, err := repair.OpenRecord(filepath.Join(dir, "in.hea"), func(warning string) { t.Error(warning) })
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = record.Close() }()
	var header, out, notes bytes.Buffer
	if _, err := record.Write(t.Context(), repair.Output{Name: "out", Header: &header, Data: &out, Annotations: &notes}, repair.Options{}); err != nil {
		t.Fatal(err)
	}
	if !strings.HasPrefix(header.String(), "out 3 250 7500\nout.dat 16 10(3)/mmHg") || out.Len() != len(data) {
		t.Fatalf("%d bytes, with the header %s", out.Len(), &header)
	}
	changed := 0
	for i, b := range out.Bytes() {
		if signal, second := i/2%3, i/6/250; b != data[i] {
			if changed++; signal != 2 || second < 17 || second > 24 {
				t.Fatalf("signal %d changed in second %d", signal, second)
			}
		}
	}
	if begins := strings.Count(notes.String(), "rebuilt begins: II"); changed < 1500 || begins < 7 || begins != strings.Count(notes.String(), "rebuilt ends: II") {
		t.Errorf("%d bytes changed, with the annotations %q", changed, &notes)
	}
}

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"filippo.io/age"

	"github.com/seatecg/seatecg/internal/ground/export"
	"github.com/seatecg/seatecg/store"
)

// exitsWith runs a command line that must end in one of the statuses.
func exitsWith(t *testing.T, statuses []int, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, log bytes.Buffer
	if status := execute(t.Context(), args, &out, &log); !slices.Contains(statuses, status) {
		t.Fatalf("%v: status %d: %s", args, status, &log)
	}
	return out.String(), log.String()
}

func mustRead(t *testing.T, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func mustWrite(t *testing.T, path string, content []byte) {
	t.Helper()
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestDamagedFlightsExportWhatIsLeft(t *testing.T) {
	const headerBytes = 56 << 10 // with the first samples
	done, either := []int{exitDone}, []int{exitDone, exitFailed}
	dir, outDir := t.TempDir(), t.TempDir()
	path := filepath.Join(dir, "flight-000001.db")
	exported := func(statuses []int, format string) (content, stderr string) {
		out := filepath.Join(outDir, format+".hea")
		mustWrite(t, out, nil)
		_, stderr = exitsWith(t, statuses, "export", "--data-dir", dir, "--format", format, "--out", out, "--force")
		return string(mustRead(t, out)), stderr
	}
	exitsWith(t, done, "demo", "--data-dir", dir, "--duration", "140s")
	image := mustRead(t, path)
	whole, _ := exported(done, "csv")
	wholeRows := strings.Split(whole, "\n")

	cases, harmed := 18, 0
	if testing.Short() {
		cases = 3
	}
	for seed := range uint64(cases) {
		random, broken := rand.New(rand.NewPCG(seed, 1)), slices.Clone(image)
		place := func() int { return headerBytes + random.IntN(len(image)-headerBytes) }
		switch at := place(); seed % 3 {
		case 0:
			broken = broken[:at]
		case 1:
			clear(broken[at:min(at+1+random.IntN(20_000), len(broken))])
		case 2:
			for range 1 + random.IntN(6) {
				broken[place()] ^= 1 << random.IntN(8)
			}
		}
		mustWrite(t, path, broken)
		listed, _ := exitsWith(t, either, "flights", "--data-dir", dir, "--check", "--json")
		var flight flightEvent
		if err := json.Unmarshal([]byte(listed), &flight); err != nil {
			t.Fatal(err)
		}
		damaged := flight.State == flightDamaged
		csv, _ := exported(done, "csv")
		if !damaged && csv != whole {
			t.Fatalf("seed %d: the export has changed, and the check says %s", seed, listed)
		}
		var emptyS float64
		rows := strings.Split(csv, "\n")
		for n, row := range rows[:len(rows)-1] {
			// A row keeps its samples, or is empty. Its verdict may be from a new analysis.
			was := wholeRows[n]
			if timeCell, _, _ := strings.Cut(was, ","); row == timeCell+strings.Repeat(",", strings.Count(was, ","))+"0" {
				emptyS += 140 / float64(len(wholeRows))
			} else if row[:len(row)-1] != was[:len(was)-1] {
				t.Fatalf("seed %d: the row %s has become %s", seed, was, row)
			}
		}
		if flight.LostS < math.Floor(emptyS) || seed%3 != 0 && flight.LostS > 100 {
			t.Errorf("seed %d: %.1f s are empty, and the check says %s", seed, emptyS, listed)
		}
		for _, f := range export.Formats {
			statuses := done
			if f.Name == "rr" || f.Name == "hrv" || f.Name == "qt" {
				statuses = either // there may be no block, and there is no second lead
			}
			content, stderr := exported(statuses, f.Name)
			if strings.Contains(stderr, "damaged") != damaged || f.Name == "html" && strings.Contains(content, "Samples were lost") != (flight.LostS > 0) {
				t.Errorf("seed %d: %s says %q, and the check %s", seed, f.Name, stderr, listed)
			}
		}
		if _, stderr := exitsWith(t, done, "analyze", path); strings.Contains(stderr, "damaged") != damaged {
			t.Errorf("seed %d: analyze says %q, and the check %s", seed, stderr, listed)
		}
		if !bytes.Equal(broken, mustRead(t, path)) {
			t.Fatalf("seed %d: the file was changed", seed)
		}
		if damaged {
			harmed++
		}
	}
	if harmed < cases/2 {
		t.Errorf("only %d of %d flights were harmed", harmed, cases)
	}

	// Any one page of the header can be spared. With less than that, the flight is still listed.
	for at := 0; at < headerBytes; at += 4096 {
		broken := slices.Clone(image)
		clear(broken[at : at+4096])
		mustWrite(t, path, broken)
		exported(done, "edf")
		exitsWith(t, done, "analyze", path)
		mustWrite(t, path, image[:at])
		exitsWith(t, []int{exitFailed}, "flights", "--data-dir", dir, "--check")
		exported(either, "html")
		if testing.Short() {
			break
		}
	}
}

func TestSealedFlightsAreListedExportedAndErased(t *testing.T) {
	dir, ground := t.TempDir(), t.TempDir()
	t.Chdir(ground)
	says := func(status int, want, line string) {
		t.Helper()
		if stdout, stderr := exitsWith(t, []int{status}, append(strings.Fields(line), "--data-dir", dir)...); !strings.Contains(stdout+stderr, want) {
			t.Errorf("%s: got %q, want %q", line, stdout+stderr, want)
		}
	}
	says(exitDone, "", "demo --duration 20s")
	says(exitDone, "", "export --format csv --out before.csv")
	for _, name := range []string{"other.txt", "key.txt"} {
		identity, err := age.GenerateX25519Identity()
		if err == nil && name == "key.txt" {
			err = store.Seal(dir, 1, identity.Recipient())
		}
		if err != nil {
			t.Fatal(err)
		}
		mustWrite(t, name, fmt.Appendf(nil, "\ufeff# a key\r\n%s\r\n", identity))
	}
	says(exitDone, "MB  sealed\n", "flights --check")
	says(exitDone, "1 sealed flight could not be checked; give --identity", "flights --check")
	says(exitFailed, "could not be checked with the key in other.txt", "flights --check --identity other.txt")
	says(exitDone, "0:00:20", "flights --check --identity key.txt")
	says(exitDone, "another key", "flights --identity other.txt")
	says(exitFailed, "sealed; give --identity", "export --format csv --out after.csv")
	says(exitFailed, "another key", "export --format csv --out after.csv --identity other.txt")
	says(exitFailed, "not a file of secret keys", "export --format csv --out after.csv --identity before.csv")
	if _, stderr := exitsWith(t, []int{exitFailed}, "analyze", filepath.Join(dir, "flight-000001.db.age")); !strings.Contains(stderr, "is sealed") {
		t.Errorf("analyze says %q", stderr)
	}
	says(exitDone, "Wrote", "export --format csv --out after.csv --identity key.txt")
	if !bytes.Equal(mustRead(t, "before.csv"), mustRead(t, "after.csv")) {
		t.Error("sealing has changed the export")
	}

	says(exitDone, "", "demo --duration 5s")
	says(exitDone, "Erased flight 2", "flights erase 2")
	says(exitFailed, "no such flight", "flights erase 2")
	says(exitUsage, "ID must be", "flights erase all")
	left, err := filepath.Glob(filepath.Join(dir, "flight*"))
	if err != nil || !slices.Equal(left, []string{filepath.Join(dir, "flight-000001.db.age")}) {
		t.Errorf("the folder holds %v, %v", left, err)
	}
}

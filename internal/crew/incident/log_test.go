package incident

import (
	"bytes"
	"encoding/csv"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/pipeline"
)

var noon = time.Date(2026, 12, 24, 12, 0, 0, 0, time.UTC)

func raise(l *Log, kind pipeline.AlertKind, at time.Time) *Incident {
	return l.Begin(crew.Alert{ID: "s-1", Seat: "1A", Flight: 1, Alert: pipeline.Alert{Kind: kind}}, at, true)
}

func TestALineCutShortSpoilsNoOther(t *testing.T) {
	dir := t.TempDir()
	l, _, err := Open(dir)
	testenv.Must(t, err)
	first := raise(l, "asystole", noon)
	l.Note(first, Shown, noon, "")
	testenv.Must(t, l.Close())
	path := filepath.Join(dir, fileName)
	info, err := os.Stat(path)
	testenv.Must(t, err, os.Truncate(path, info.Size()-9))

	l, _, err = Open(dir)
	testenv.Must(t, err)
	l.Note(l.ByID(first.ID), Acknowledged, noon, "")
	testenv.Must(t, l.Close())

	l, skipped, err := Read(dir)
	testenv.Must(t, err)
	if got := l.ByID(first.ID).Moments; skipped != 1 || len(got) != 1 || got[0].Step != Acknowledged {
		t.Errorf("%d lines skipped, moments %v", skipped, got)
	}
}

func TestWhatABadDiskRefusedIsWrittenLater(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "log")
	testenv.Must(t, os.WriteFile(dir, nil, 0o600))
	l, _, err := Open(dir)
	if err == nil || l.Err() == nil {
		t.Fatal("a file passed for a folder")
	}
	raise(l, "asystole", noon)
	testenv.Must(t, os.Remove(dir), l.Close())
	l, _, err = Read(dir)
	if err != nil || len(l.All()) != 1 {
		t.Errorf("%d incidents, error %v", len(l.All()), err)
	}
}

func TestAnEpisodeEndsAfterAQuarterOfAnHour(t *testing.T) {
	for gap, want := range map[time.Duration]int{15*time.Minute - time.Second: 2, 15 * time.Minute: 1} {
		var l Log
		first := raise(&l, "tachycardia", noon.Add(-time.Hour))
		l.Note(first, Cleared, noon, "s-2")
		raise(&l, crew.AlertTest, noon)
		second := raise(&l, "fibrillation", noon.Add(gap))
		if a, b := len(l.Episode(first)), len(l.Episode(second)); a != want || b != want {
			t.Errorf("after %s: episodes of %d and %d, want %d", gap, a, b, want)
		}
	}
}

func TestTheTableMarksSimulatedPassengers(t *testing.T) {
	dir := t.TempDir()
	l, _, err := Open(dir)
	testenv.Must(t, err)
	raise(l, "asystole", noon)
	l.Begin(crew.Alert{Seat: "1A", Alert: pipeline.Alert{Evidence: "REHEARSAL with a simulated passenger. No beat."}}, noon, true)
	l.Simulated = true
	raise(l, "asystole", noon)
	testenv.Must(t, l.Close())

	l, _, err = Read(dir)
	var table bytes.Buffer
	testenv.Must(t, err, l.WriteCSV(&table))
	rows, err := csv.NewReader(&table).ReadAll()
	testenv.Must(t, err)
	for i, want := range []string{"simulated", "false", "true", "true"} {
		if got := rows[i][len(rows[i])-1]; got != want {
			t.Errorf("row %d ends in %q, want %q", i, got, want)
		}
	}
}

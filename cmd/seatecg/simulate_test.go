package main

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/lab/passenger"
	"github.com/seatecg/seatecg/sensors"
)

func TestSimulatedRecordReadsBackExactly(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f.hea")
	if status := execute(t.Context(), []string{"simulate", "--out", path, "--duration", "1s"}, io.Discard, t.Output()); status != exitDone {
		t.Fatalf("exit status %d", status)
	}
	record, err := reader.Open(path, reader.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = record.Close() }()
	source := passenger.New(passenger.Options{Seed: 1, Duration: time.Second})
	var got, want sensors.Chunk
	if err := errors.Join(record.Read(t.Context(), &got), source.Read(t.Context(), &want)); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(source.Info(), record.Info()) + cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestInterruptedSimulationLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	status := execute(ctx, []string{"simulate", "--out", filepath.Join(dir, "f.hea")}, io.Discard, io.Discard)
	if left, err := os.ReadDir(dir); status != exitFailed || len(left) > 0 || err != nil {
		t.Errorf("exit status %d, left %v (%v)", status, left, err)
	}
}

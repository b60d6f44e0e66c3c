package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// More recordings than may wait at once, with the slowest first.
func TestManyRecordingsGiveTheEventsOfEachInOrder(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	dir := t.TempDir()
	var want bytes.Buffer
	for i := range 2*aheadPerCore + 4 {
		path, duration := filepath.Join(dir, fmt.Sprintf("r%02d.hea", i)), "8s"
		if i == 0 {
			duration = "3m"
		}
		mustRun(t, io.Discard, "simulate", "--out", path, "--duration", duration, "--rate", "125", "--seed", fmt.Sprint(i))
		var alone bytes.Buffer
		mustRun(t, &alone, "analyze", path, "--json", "--waves", "--movement")
		for line := range strings.Lines(alone.String()) {
			want.WriteString(strings.Replace(line, ",", fmt.Sprintf(`,"file":%q,`, path), 1))
		}
	}
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	var got bytes.Buffer
	mustRun(t, &got, "analyze", dir, "--json", "--waves", "--movement")
	if got.String() != want.String() {
		t.Errorf("the folder gave %d bytes of events that differ from the %d of its records", got.Len(), want.Len())
	}

	ctx, stop := context.WithCancel(t.Context())
	var stderr bytes.Buffer
	status := execute(ctx, []string{"analyze", dir, "--json"}, stoppingWriter(stop), &stderr)
	if status != exitFailed || !strings.HasSuffix(stderr.String(), "seatecg: interrupted after 1 of 20 recordings\n") {
		t.Errorf("an interrupted run has status %d, and says %q", status, &stderr)
	}
	if left, _ := os.ReadDir(temp); len(left) > 0 {
		t.Errorf("temporary files are left: %v", left)
	}
}

// A stoppingWriter is called on each write.
type stoppingWriter func()

func (stop stoppingWriter) Write(b []byte) (int, error) {
	stop()
	return len(b), nil
}

func TestPathsStayTextInASpreadsheet(t *testing.T) {
	for path, want := range map[string]string{
		"101.hea": "101.hea", "/data/müller.edf": "/data/müller.edf",
		"0101": "./0101", "1e5": "./1e5", "2026-01-05": "./2026-01-05",
		"=1+1.edf": "./=1+1.edf", "-1.edf": "./-1.edf", "@a.edf": "./@a.edf", "\t=a.edf": "./?=a.edf",
		"a;=1.edf": "a,=1.edf", "a\n=1.edf": "a?=1.edf",
	} {
		if got := pathCell(path); got != want {
			t.Errorf("the cell of %q is %q, want %q", path, got, want)
		}
	}
}

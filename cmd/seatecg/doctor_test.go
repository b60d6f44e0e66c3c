package main

import (
	"net"
	"os"
	"strings"
	"testing"
)

func TestDoctorSparesADaemon(t *testing.T) {
	t.Chdir(t.TempDir())
	settings := "data_dir = 'flights'\necg.port = 'no-such-bus'\nforce.chip = 'none'\nservice.socket = 's'\n"
	if err := os.WriteFile("seat.toml", []byte(settings), 0o600); err != nil {
		t.Fatal(err)
	}
	doctor := func() string {
		var out strings.Builder
		if status := execute(t.Context(), []string{"doctor", "--config", "seat.toml"}, &out, &out); status != exitFailed {
			t.Errorf("exit status %d, after:\n%s", status, &out)
		}
		return out.String()
	}
	daemon, err := net.ListenUnix("unix", &net.UnixAddr{Name: "s"})
	if err != nil {
		t.Fatal(err)
	}
	if out := doctor(); !strings.Contains(out, "seatecg status") || strings.Contains(out, "ECG bus") {
		t.Errorf("beside a daemon:\n%s", out)
	}

	daemon.SetUnlinkOnClose(false) // as after a power cut
	if err := daemon.Close(); err != nil {
		t.Fatal(err)
	}
	if out := doctor(); strings.Contains(out, "seatecg status") || !strings.Contains(out, "ECG bus") {
		t.Errorf("beside a dead daemon's socket:\n%s", out)
	}
}

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/seatecg/seatecg/internal/seat/control"
)

func TestASignalEndsTheWaitForInput(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs signals")
	}
	for _, command := range []string{"analyze", "eval"} {
		var stderr bytes.Buffer
		cmd := exec.CommandContext(t.Context(), "seatecg", command, "-")
		cmd.Stderr = &stderr
		stdin, err := cmd.StdinPipe()
		if err == nil {
			err = cmd.Start()
		}
		if err == nil {
			// This is more than a pipe holds, so the command is reading when it returns.
			_, err = stdin.Write(make([]byte, 2<<20))
		}
		if err == nil {
			err = cmd.Process.Signal(os.Interrupt)
		}
		if err != nil {
			t.Fatal(err)
		}
		if err := cmd.Wait(); cmd.ProcessState.ExitCode() != exitFailed || !strings.Contains(stderr.String(), "interrupted") {
			t.Errorf("%s ended with %v: %s", command, err, &stderr)
		}
	}
}

func TestAStartingDaemonIsAwaited(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		socket, start := filepath.Join(t.TempDir(), "control.sock"), time.Now()
		time.AfterFunc(time.Second, func() { mustWrite(t, socket, nil) })
		control.Await(t.Context(), socket)
		if waited := time.Since(start); waited < time.Second || waited > 1100*time.Millisecond {
			t.Errorf("waited %s for a socket that came after 1s", waited)
		}
	})
}

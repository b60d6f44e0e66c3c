package doctor

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"syscall"
	"time"
)

const daemon = "daemon"

// NoDaemon passes only if it is sure that no daemon listens at the socket.
// It asks for no answer, since a daemon that hangs still holds the chips.
func NoDaemon(socket string) Check {
	conn, err := net.DialTimeout("unix", socket, time.Second)
	switch {
	case err == nil:
		_ = conn.Close()
		return Check{daemon, Failed, "one is running, so its chips and its broker were left alone",
			"ask it with 'seatecg status', or stop it first (sudo systemctl stop seatecg)"}
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ECONNREFUSED), errors.Is(err, syscall.ENOTDIR):
		return passed(daemon, "none is running, so the chips are free")
	}
	remedy := "check service.socket, whose path may be too long, and try 'seatecg status'"
	if errors.Is(err, fs.ErrPermission) {
		remedy = "run this as the daemon's user (sudo -u seatecg)"
	}
	return Check{daemon, Failed, fmt.Sprintf("one may be running, so the chips and the broker were left alone (%v)", err), remedy}
}

package control

import (
	"errors"
	"syscall"
)

// bindPrivately sets the mode that the socket's file is born with, so that it
// is never open to others, whatever the umask.
func bindPrivately(_, _ string, c syscall.RawConn) error {
	var chmodErr error
	err := c.Control(func(fd uintptr) { chmodErr = syscall.Fchmod(int(fd), 0o600) })
	return errors.Join(err, chmodErr)
}

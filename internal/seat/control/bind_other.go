//go:build !linux

package control

import "syscall"

// bindPrivately can do nothing here: the mode is set once the file exists.
func bindPrivately(_, _ string, _ syscall.RawConn) error { return nil }

//go:build !unix

package store

import "os"

// isLocked cannot tell here, so a flight in progress looks like one that was cut off.
func isLocked(*os.File) bool { return false }

// lock does nothing here, so only one process at a time may create flights in a folder.
func lock(*os.File) error { return nil }

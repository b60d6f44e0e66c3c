//go:build !unix

package store

import "os"

// isLocked cannot tell here, so a flight in progress looks like one that was cut off.
func isLocked(*os.File) bool { return false }

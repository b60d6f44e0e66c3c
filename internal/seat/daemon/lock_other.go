//go:build !unix

package daemon

import "os"

// tryLock has no lock here, so only its socket keeps a second daemon out.
func tryLock(*os.File) (taken bool, err error) { return true, nil }

package store

import (
	"syscall"

	bolt "go.etcd.io/bbolt"
)

// releasePages takes the file's pages out of the process's resident memory.
// bbolt reads through a map of the file, and each commit reads the pages of the
// one before, so in time the whole flight would be resident. The map is read-only,
// and the kernel brings back from its cache whatever is read again.
func releasePages(db *bolt.DB) {
	// This fails only on a closed file, and the advice only costs memory if it is not taken.
	_ = db.View(func(tx *bolt.Tx) error {
		_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, db.Info().Data, uintptr(tx.Size()), syscall.MADV_DONTNEED)
		return nil
	})
}

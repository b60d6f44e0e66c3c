package daemon

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
)

// Lock creates the data folder if need be, and keeps other daemons out of it
// until unlock is called or the process ends. A disk that is too full or sick
// to take the lock's file must not silence the seat, so that is no error.
func Lock(dir string) (unlock func() error, err error) {
	var f *os.File
	err = os.MkdirAll(dir, 0o700)
	if err == nil {
		f, err = os.OpenFile(filepath.Join(dir, "daemon.lock"), os.O_RDONLY|os.O_CREATE, 0o600)
	}
	if errors.Is(err, syscall.EROFS) || errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EIO) {
		return func() error { return nil }, nil
	} else if err != nil {
		return nil, fmt.Errorf("use the data folder %s: %w; name a folder that this user can write", dir, err)
	}
	if taken, err := tryLock(f); err != nil {
		return nil, errors.Join(fmt.Errorf("lock the data folder %s: %w", dir, err), f.Close())
	} else if !taken {
		return nil, errors.Join(fmt.Errorf("another daemon is recording in %s; stop it, or name another data folder", dir), f.Close())
	}
	return f.Close, nil
}

package doctor

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"
)

const (
	dataFolder = "data folder"
	// flightBytes holds a flight of 12 h with one lead, also from a noisy front end.
	flightBytes = 65e6
)

// Folder checks that flights can be stored in dir. It does not create a missing
// one, which would then belong to whoever ran the check.
func Folder(dir string) Check { return checkFolder(dir, freeBytes) }

func checkFolder(dir string, free func(dir string) (uint64, error)) Check {
	existing := dir
	info, err := os.Stat(existing)
	for errors.Is(err, fs.ErrNotExist) && existing != filepath.Dir(existing) {
		existing = filepath.Dir(existing)
		info, err = os.Stat(existing)
	}
	if err == nil && !info.IsDir() || errors.Is(err, syscall.ENOTDIR) {
		return Check{dataFolder, Failed, dir + " is not a folder", "move the file that is in the way, or change data_dir"}
	}
	began := time.Now()
	if err == nil {
		err = tryWrite(existing)
	}
	took := time.Since(began)
	if err != nil {
		return Check{dataFolder, Failed, fmt.Sprintf("cannot write to %s: %v", dir, err), writeRemedy(err)}
	}

	check := passed(dataFolder, "%s takes a synced write in %d ms", dir, took.Milliseconds())
	if existing != dir {
		check.Detail = dir + " does not exist yet, and can be created"
	}
	if n, err := free(existing); err == nil {
		check.Detail += fmt.Sprintf(", with %d MB free", n/1e6)
		if n < flightBytes {
			check.Verdict, check.Remedy = Failed, fmt.Sprintf("make room: a long flight may take %.0f MB, and more with several leads", flightBytes/1e6)
			return check
		}
	}
	if mode := info.Mode().Perm(); existing == dir && mode&0o077 != 0 {
		check.Detail += fmt.Sprintf(", but its mode %o lets other users in", mode)
		check.Verdict, check.Remedy = Warning, "set its mode to 700"
	}
	return check
}

func tryWrite(dir string) error {
	f, err := os.CreateTemp(dir, ".doctor-*")
	if err != nil {
		return err
	}
	_, err = f.Write(make([]byte, 4096))
	return cmp.Or(err, f.Sync(), f.Close(), os.Remove(f.Name()))
}

func writeRemedy(err error) string {
	switch {
	case errors.Is(err, fs.ErrPermission):
		return "run this as the daemon's user (sudo -u seatecg), and check that the folder belongs to that user"
	case errors.Is(err, syscall.ENOSPC):
		return "make room on its disk"
	}
	return "check that its disk is mounted for writing, and look in dmesg for errors of the card"
}

package doctor

import "syscall"

// freeBytes returns the room that a user other than root has on the disk of dir.
func freeBytes(dir string) (uint64, error) {
	var disk syscall.Statfs_t
	err := syscall.Statfs(dir, &disk)
	return disk.Bavail * uint64(disk.Bsize), err
}

// Package testenv holds what the tests of all packages share. It finds what some
// need beyond Go itself, and skips them by name where it is missing.
package testenv

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// A Failer is a testing.TB, or the T of a property test.
type Failer interface {
	Helper()
	Fatal(...any)
}

// Must ends the test if there is an error.
func Must(t Failer, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

// Recording returns the path of a file or folder among the public recordings,
// such as "mitdb/101.hea", or skips the test.
func Recording(tb testing.TB, name string) string {
	tb.Helper()
	dir := os.Getenv("SEATECG_DATA")
	if dir == "" {
		tb.Skipf("needs the public recording %s: set SEATECG_DATA to the folder that holds it", name)
	}
	path := filepath.Join(dir, filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		tb.Skipf("needs the public recording %s: %v", name, err)
	}
	return path
}

// Program returns the path of the first of the named programs that is installed.
func Program(tb testing.TB, names ...string) string {
	tb.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	Lacks(tb, "the program "+names[0])
	return ""
}

// Lacks skips the test for want of something that can be installed. CI installs
// all of that, so there it fails the test instead.
func Lacks(tb testing.TB, what string) {
	tb.Helper()
	if os.Getenv("CI") == "true" {
		tb.Fatalf("needs %s, which CI must install", what)
	}
	tb.Skipf("needs %s", what)
}

package doctor

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/seatecg/seatecg/internal/lab/testenv"
)

func TestFolder(t *testing.T) {
	root := t.TempDir()
	in := func(name string) string { return filepath.Join(root, name) }
	testenv.Must(t, os.Mkdir(in("private"), 0o700), os.Mkdir(in("open"), 0o700), os.Chmod(in("open"), 0o755),
		os.Mkdir(in("locked"), 0o500), os.WriteFile(in("file"), nil, 0o600))
	for _, tt := range []struct {
		dir     string
		free    uint64
		verdict Verdict
		says    string
	}{
		{"private", 2e9, OK, "2000 MB free"},
		{"private/not/yet", 2e9, OK, "can be created"},
		{"private", 1e6, Failed, "make room"},
		{"open", 2e9, Warning, "mode 755"},
		{"file", 2e9, Failed, "not a folder"},
		{"file/below", 2e9, Failed, "not a folder"},
		{"locked", 2e9, Failed, "sudo -u seatecg"},
	} {
		if tt.dir == "locked" && os.Geteuid() == 0 {
			continue // root writes anywhere
		}
		c := checkFolder(in(tt.dir), func(string) (uint64, error) { return tt.free, nil })
		if c.Verdict != tt.verdict || !strings.Contains(c.Detail+c.Remedy, tt.says) {
			t.Errorf("%s: %v, want %s with %q", tt.dir, c, tt.verdict, tt.says)
		}
	}
	if left, err := os.ReadDir(in("private")); err != nil || len(left) > 0 {
		t.Errorf("the checks left %v behind (%v)", left, err)
	}
}

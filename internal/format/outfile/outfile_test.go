package outfile

import (
	"os"
	"path/filepath"
	"testing"
)

func TestADraftSparesAFileThatAppearedMeanwhile(t *testing.T) {
	dir := t.TempDir()
	header, data := filepath.Join(dir, "a.hea"), filepath.Join(dir, "a.dat")
	files, err := Options{}.Draft(header, data)
	if err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(header, []byte("theirs"), 0o600); err != nil {
		t.Fatal(err)
	}
	err = files.Publish()
	files.Discard()
	left, _ := os.ReadDir(dir)
	if content, _ := os.ReadFile(header); err == nil || string(content) != "theirs" || len(left) != 1 {
		t.Errorf("publish gave %v, and left %v with the header %q", err, left, content)
	}
}

package reader

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/seatecg/seatecg/internal/format/wfdb"
)

// InFolder lists the WFDB records, EDF and BDF files and stored flights in dir.
// It leaves out the segments of a record, and text, which may as well be labels.
func InFolder(dir string) (paths []string, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	segments := map[string]bool{}
	for _, e := range entries {
		path, ext := filepath.Join(dir, e.Name()), strings.ToLower(filepath.Ext(e.Name()))
		if e.IsDir() || strings.HasPrefix(e.Name(), ".") || !slices.Contains([]string{".hea", ".edf", ".bdf", ".db"}, ext) {
			continue
		}
		if paths = append(paths, path); ext == ".hea" {
			h, _ := wfdb.ReadHeader(path) // opening it will say what is wrong
			for _, s := range h.Segments {
				if s.Record+".hea" != e.Name() {
					segments[s.Record+".hea"] = true
				}
			}
		}
	}
	return slices.DeleteFunc(paths, func(path string) bool { return segments[filepath.Base(path)] }), nil
}

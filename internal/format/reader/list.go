package reader

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/seatecg/seatecg/internal/format/wfdb"
)

// RebuiltExt ends the name of the annotation file that marks what repair has rebuilt.
const RebuiltExt = ".rebuilt"

// An Entry is a recording that the command line names, or a folder that gives none.
type Entry struct {
	Path string
	// InFolder says that only the recording's folder was named.
	InFolder bool
	// Unsure says that it lies beside files that are recordings by their names,
	// and may as well hold their labels. Only opening it tells.
	Unsure bool
	// Err says why the folder at Path gives no recording.
	Err error
}

// List replaces each folder by the recordings in it, and keeps each
// recording once: a glob names a record by several of its files, and a person
// who is left out of a fit must not still be among the others.
func List(args []string) []Entry {
	var entries []Entry
	for _, arg := range args {
		entries = append(entries, entriesAt(arg)...)
	}
	parts := fileSet{}
	for _, e := range entries {
		for _, part := range partsOf(e.Path) {
			parts.add(part)
		}
	}
	seen := fileSet{}
	return slices.DeleteFunc(entries, func(e Entry) bool {
		return parts.has(e.Path) || !seen.add(mainFile(e.Path))
	})
}

func entriesAt(path string) []Entry {
	if info, err := os.Stat(path); err != nil || !info.IsDir() || path == Stdin || mainFile(path) != path {
		return []Entry{{Path: path}} // opening it will say what is wrong
	}
	entries, err := recordingsIn(path)
	if err == nil && len(entries) == 0 {
		err = fmt.Errorf("%s holds no recording, and its subfolders are not searched; name the recordings or their folder", path)
	}
	if err != nil {
		return []Entry{{Path: path, Err: err}}
	}
	return entries
}

// mainFile returns the header of a WFDB record that is named by its stem or by a
// signal file, and any other path as it is.
func mainFile(path string) string {
	if info, err := os.Stat(path); err != nil || info.IsDir() {
		if _, err := os.Stat(path + ".hea"); err == nil {
			return path + ".hea"
		}
		return path
	}
	header := headerOf(path)
	if header != "" && !exists(header) {
		header += gzipExt
	}
	return cmp.Or(header, path)
}

// partsOf lists the files that belong to a WFDB header and are no recordings of
// their own: signal files, annotations and segments.
func partsOf(header string) []string {
	if !isHeader(header) {
		return nil
	}
	segmented := hasSegments(header)
	parts := slices.DeleteFunc(Files(header), func(path string) bool {
		// Headers that name each other must fail, not vanish.
		return isHeader(path) && (!segmented || hasSegments(path))
	})
	return append(parts, strings.TrimSuffix(header, filepath.Ext(header))+RebuiltExt)
}

func isHeader(path string) bool { return strings.EqualFold(filepath.Ext(path), ".hea") }

func hasSegments(header string) bool {
	h, _ := wfdb.ReadHeader(header) // opening it will say what is wrong
	return len(h.Segments) > 0
}

// A fileSet knows a file by whatever name or link. It sorts files by a key that
// all their names share, so that few have to be compared.
type fileSet map[fileKey][]os.FileInfo

type fileKey struct{ size, modified int64 }

func keyOf(info os.FileInfo) fileKey { return fileKey{info.Size(), info.ModTime().UnixNano()} }

func (s fileSet) has(path string) bool {
	info, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(s[keyOf(info)], func(other os.FileInfo) bool { return os.SameFile(info, other) })
}

// add reports whether the file is new to the set, as one that does not exist always is.
func (s fileSet) add(path string) bool {
	if s.has(path) {
		return false
	}
	if info, err := os.Stat(path); err == nil {
		s[keyOf(info)] = append(s[keyOf(info)], info)
	}
	return true
}

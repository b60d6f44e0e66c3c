package reader

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/seatecg/seatecg/internal/format/wfdb"
)

// recordingsIn lists what may be recordings in dir, by the rules for an archive's
// files. List takes out the segments of a record.
func recordingsIn(dir string) ([]Entry, error) {
	names, err := fileNames(dir)
	if err != nil {
		return nil, err
	}
	possible := standalone(names, func(name string) wfdb.Header {
		h, _ := disk().ReadHeader(filepath.Join(dir, strings.TrimSuffix(name, gzipExt))) // opening it will say what is wrong
		return h
	})
	anySure := slices.ContainsFunc(names, isNamedAsRecording)
	var entries []Entry
	for _, name := range names {
		path := filepath.Join(dir, name)
		_, isPossible := slices.BinarySearch(possible, name)
		switch {
		case isNamedAsRecording(name):
			entries = append(entries, Entry{Path: path, InFolder: true})
		case isPossible && mayHoldSamples(path):
			entries = append(entries, Entry{Path: path, InFolder: true, Unsure: anySure})
		}
	}
	return entries, nil
}

// fileNames lists the files in dir that are not hidden, in order.
func fileNames(dir string) (names []string, err error) {
	entries, err := os.ReadDir(dir)
	for _, e := range entries {
		if !e.IsDir() && !strings.HasPrefix(e.Name(), ".") {
			names = append(names, e.Name())
		}
	}
	return names, err
}

func isNamedAsRecording(name string) bool {
	return slices.Contains([]string{".hea", ".edf", ".bdf", ".db"}, strings.ToLower(filepath.Ext(name)))
}

// mayHoldSamples leaves out notes, and sockets and pipes, on which a reader could wait for ever.
func mayHoldSamples(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	return !isNotes(member{
		small:  info.Size() < smallBytes,
		unpack: func() (input, error) { return openInput(path) },
	})
}

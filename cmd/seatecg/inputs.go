package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/format/wfdb"
)

// An input is a recording that the command line names, or a folder that gives none.
type input struct {
	path     string
	inFolder bool
	err      error
}

// listRecordings replaces each folder by the recordings in it, and keeps each
// recording once: a glob names a record by several of its files, and a person
// who is left out of a fit must not still be among the others.
func listRecordings(args []string) []input {
	var inputs []input
	for _, arg := range args {
		inputs = append(inputs, inputsAt(arg)...)
	}
	parts := fileSet{}
	for _, in := range inputs {
		for _, part := range partsOf(in.path) {
			parts.add(part)
		}
	}
	seen := fileSet{}
	return slices.DeleteFunc(inputs, func(in input) bool {
		return parts.has(in.path) || !seen.add(mainFile(in.path))
	})
}

func inputsAt(path string) (inputs []input) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() || path == reader.Stdin || mainFile(path) != path {
		return []input{{path: path}} // opening it will say what is wrong
	}
	paths, err := reader.InFolder(path)
	if err == nil && len(paths) == 0 {
		err = fmt.Errorf("%s holds no .hea, .edf, .bdf or .db files; name the recordings themselves", path)
	}
	if err != nil {
		return []input{{path: path, err: err}}
	}
	for _, path := range paths {
		inputs = append(inputs, input{path: path, inFolder: true})
	}
	return inputs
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
	return cmp.Or(wfdb.HeaderOf(path), path)
}

// partsOf lists the files that belong to a WFDB header and are no recordings of
// their own: signal files, annotations and segments.
func partsOf(header string) []string {
	if !isHeader(header) {
		return nil
	}
	segmented := hasSegments(header)
	parts := slices.DeleteFunc(reader.Files(header), func(path string) bool {
		// Headers that name each other must fail, not vanish.
		return isHeader(path) && (!segmented || hasSegments(path))
	})
	return append(parts, strings.TrimSuffix(header, filepath.Ext(header))+rebuiltExt)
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

// openRecording opens a file, and tells the user what is odd about it.
func openRecording(cmd *cobra.Command, path string, opts reader.Options) (*reader.Recording, error) {
	opts.Warn = func(warning string) { warnf(cmd, "%s", warning) }
	return reader.OpenContext(cmd.Context(), path, opts)
}

package main

import (
	"context"
	"errors"
	"strings"

	"github.com/seatecg/seatecg/internal/format/outfile"
	"github.com/seatecg/seatecg/internal/ground/export"
	"github.com/seatecg/seatecg/store"
)

// reportBeside writes a flight's report next to its file, and returns the path.
func reportBeside(ctx context.Context, dataDir string, id int) (path string, err error) {
	flight, err := store.Open(dataDir, id)
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, flight.Close()) }()
	path = strings.TrimSuffix(flight.Entry().Path, ".db") + ".html"
	// The flight is new, so a report of its name is one of a flight that was deleted.
	files, err := outfile.Options{Force: true, Private: true}.Draft(path)
	if err != nil {
		return "", err
	}
	defer files.Discard()
	prepared, err := export.FromStore(ctx, flight, nil)
	if err != nil {
		return "", err
	}
	if _, err := export.HTML(ctx, prepared, export.Options{}, files[0]); err != nil {
		return "", err
	}
	return path, files.Publish()
}

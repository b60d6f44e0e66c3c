package train

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/seatecg/seatecg/internal/ecg/movement"
	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/format/text"
)

const (
	// longestSpansS bounds the memory that fitting takes.
	longestSpansS = 24 * 3600
	// overrunS lets the end of a span be rounded up past that of its record.
	overrunS = 1
)

// ReadSpans reads a table of labelled movements. It returns the spans of each record
// by time, and the records in the order of their first lines.
func ReadSpans(path string, warn func(string)) (records [][]text.Span, err error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // it was only read
	spans, err := text.ReadSpans(f, warn)
	if err == nil {
		err = normalise(spans, filepath.Dir(path))
	}
	if err == nil {
		records, err = byRecord(spans)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return records, nil
}

// normalise makes each record a path, and gives each class one spelling.
func normalise(spans []text.Span, dir string) error {
	spelling := map[string]string{}
	totalS := 0.0
	for i, s := range spans {
		folded := strings.TrimSuffix(strings.ToLower(norm.NFKC.String(s.Class)), ".")
		if folded == movement.Rest {
			s.Class = movement.Rest
		}
		spelling[folded] = cmp.Or(spelling[folded], s.Class)
		spans[i].Class = spelling[folded]
		if err := movement.CheckName(s.Class); err != nil {
			return fmt.Errorf("line %d: %w; rename it", s.Line, err)
		}
		if len(spelling) > movement.MaxClasses {
			return fmt.Errorf("line %d: %q is one class more than the limit of %d; join classes", s.Line, s.Class, movement.MaxClasses)
		}
		totalS += s.EndS - s.StartS
		if totalS > longestSpansS {
			return fmt.Errorf("line %d: the spans come to more than the limit of 24 hours; check that times are in seconds", s.Line)
		}
		// A table that was made on Windows has backslashes in its paths.
		spans[i].Record = filepath.Clean(strings.ReplaceAll(s.Record, `\`, "/"))
		if !filepath.IsAbs(spans[i].Record) {
			spans[i].Record = filepath.Join(dir, spans[i].Record)
		}
	}
	return nil
}

// byRecord groups the spans, and refuses two of one record that overlap.
func byRecord(spans []text.Span) (records [][]text.Span, err error) {
	places := map[string]int{}
	for _, s := range spans {
		if _, ok := places[s.Record]; !ok {
			places[s.Record], records = len(records), append(records, nil)
		}
		records[places[s.Record]] = append(records[places[s.Record]], s)
	}
	for _, group := range records {
		slices.SortStableFunc(group, func(a, b text.Span) int { return cmp.Compare(a.StartS, b.StartS) })
		for i, s := range group[1:] {
			if s.StartS < group[i].EndS {
				return nil, fmt.Errorf("line %d: the span overlaps that of line %d; shorten or remove one", s.Line, group[i].Line)
			}
		}
	}
	return records, nil
}

// AddSpans gives the trainer the spans of one record, and reports whether that is simulated.
func AddSpans(ctx context.Context, trainer *movement.Trainer, spans []text.Span, opts reader.Options) (simulated bool, err error) {
	first, last := spans[0], spans[len(spans)-1]
	if first.Record == reader.Stdin {
		return false, fmt.Errorf("line %d: a record must be a file; fill in its name", first.Line)
	}
	rec, err := reader.OpenContext(ctx, first.Record, opts)
	if err != nil {
		return false, fmt.Errorf("line %d: %w", first.Line, err)
	}
	defer func() { err = errors.Join(err, rec.Close()) }()
	var labelled []movement.Span
	for _, s := range spans {
		labelled = append(labelled, movement.Span{Start: s.StartS, End: s.EndS, Class: s.Class})
	}
	switch readS, err := trainer.Add(ctx, rec, labelled); {
	case err != nil:
		return false, fmt.Errorf("line %d: %s: %w", first.Line, first.Record, err)
	case readS+overrunS < last.EndS:
		return false, fmt.Errorf("line %d: the span ends at %g s, and %s at %.1f s; give seconds from the start of the record", last.Line, last.EndS, last.Record, readS)
	}
	return rec.Simulated(), nil
}

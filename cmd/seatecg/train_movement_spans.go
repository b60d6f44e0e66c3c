package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/seatecg/seatecg/internal/ecg/motion"
	"github.com/seatecg/seatecg/internal/format/text"
)

// readSpans returns spans whose records are paths, and whose classes have one spelling each.
func readSpans(path string, warn func(string)) ([]text.Span, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // only read
	spans, err := text.ReadSpans(f, warn)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	spelling := map[string]string{}
	totalS := 0.0
	for i, s := range spans {
		folded := strings.TrimSuffix(strings.ToLower(norm.NFKC.String(s.Class)), ".")
		if folded == motion.Rest {
			s.Class = motion.Rest
		}
		spelling[folded] = cmp.Or(spelling[folded], s.Class)
		spans[i].Class = spelling[folded]
		if err := motion.CheckName(s.Class); err != nil {
			return nil, fmt.Errorf("%s: line %d: %w; rename it", path, s.Line, err)
		}
		if len(spelling) > motion.MaxClasses {
			return nil, fmt.Errorf("%s: line %d: %q is one class more than the limit of %d; join classes", path, s.Line, s.Class, motion.MaxClasses)
		}
		if totalS += s.EndS - s.StartS; totalS > longestLessonS {
			return nil, fmt.Errorf("%s: line %d: the spans come to more than the limit of 24 hours; check that times are in seconds", path, s.Line)
		}
		// A table made on Windows has its separators.
		if spans[i].Record = filepath.Clean(strings.ReplaceAll(s.Record, `\`, "/")); !filepath.IsAbs(spans[i].Record) {
			spans[i].Record = filepath.Join(filepath.Dir(path), spans[i].Record)
		}
	}
	return spans, nil
}

// byRecord groups spans in the order of their records' first lines, and each group by time.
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

package edf

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/seatecg/seatecg/internal/num/timespan"
)

const (
	// slackS is the rounding that is forgiven in a record's time.
	slackS = 0.001
	// maxBreaks bounds the pauses and gaps, and so the memory, of a file.
	maxBreaks = 1 << 18
	// maxSamples keeps sample numbers exact as floats.
	maxSamples = 1 << 50
)

// A run is the records from first up to end, which have no pause between them.
type run struct {
	first, end int64
	startS     float64
}

// readTimes finds the runs, gaps and padding in the annotations.
func (f *File) readTimes() error {
	f.runs, f.paddingS = []run{{end: f.records}}, math.Inf(1)
	paused := strings.HasSuffix(f.Format, "+D")
	if len(f.annotations) == 0 {
		if paused {
			return errors.New("it may have pauses, but has no annotation signal to say where; export it again")
		}
		return nil
	}
	var originS float64
	strays := 0
	for n := range f.records {
		record, err := f.record(n)
		if err != nil {
			return err
		}
		timeS, timed := seconds(beforeByte(f.part(record, f.annotations[0]), 0x14))
		if n == 0 {
			originS = timeS
		}
		last := &f.runs[len(f.runs)-1]
		switch lateS := timeS - originS - last.startS - float64(n-last.first)*f.recordS; {
		case timed && math.Abs(lateS) <= slackS:
		case !paused:
			strays++
		case !timed:
			return fmt.Errorf("data record %d does not say when it starts; the file may be damaged", n+1)
		case lateS < 0:
			return fmt.Errorf("data record %d starts %.3g s before the one before it ends; the file may be damaged", n+1, -lateS)
		default:
			last.end = n
			f.runs = append(f.runs, run{n, f.records, timeS - originS})
		}
		for _, s := range f.annotations {
			f.readLosses(f.part(record, s), originS)
		}
		if len(f.runs)+len(f.losses) > maxBreaks {
			return fmt.Errorf("it has more pauses and gaps than the limit of %d; split it", maxBreaks)
		}
	}
	if strays > 0 {
		f.warnf("the file says it is continuous, but the times of %d data records disagree; reading it as continuous", strays)
	}
	f.losses = timespan.Union(f.losses)
	return nil
}

// readLosses reads lists of the form onset [0x15 duration] 0x14 {text 0x14} 0x00.
func (f *File) readLosses(lists []byte, originS float64) {
	for list := range bytes.SplitSeq(bytes.TrimRight(lists, "\x00"), []byte{0}) {
		times := beforeByte(list, 0x14)
		padding := bytes.Contains(list, []byte("\x14padding\x14"))
		if !padding && !bytes.Contains(list, []byte("\x14gap\x14")) {
			continue
		}
		onset, duration, _ := bytes.Cut(times, []byte{0x15})
		startS, hasStart := seconds(onset)
		if lengthS, hasLength := seconds(duration); hasStart && hasLength && lengthS > 0 {
			f.losses = append(f.losses, timespan.Span{Start: startS - originS, End: startS - originS + lengthS})
			if padding {
				f.paddingS = startS - originS
			}
		}
	}
}

func beforeByte(b []byte, c byte) []byte {
	before, _, _ := bytes.Cut(b, []byte{c})
	return before
}

func seconds(text []byte) (s float64, ok bool) {
	s, err := strconv.ParseFloat(string(beforeByte(text, 0x15)), 64)
	if err != nil || !(math.Abs(s) < 1e12) {
		return 0, false
	}
	return s, true
}

package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/seatecg/seatecg/pipeline"
)

// jsonLines prints events, one JSON object a line with "type" first.
// It keeps its first error for flush.
type jsonLines struct {
	w   *bufio.Writer
	buf []byte
	err error
}

func newJSONLines(w io.Writer) *jsonLines {
	return &jsonLines{w: bufio.NewWriterSize(w, 64<<10)}
}

func (j *jsonLines) print(e pipeline.Event) {
	if j.err != nil {
		return
	}
	if j.buf, j.err = appendEvent(j.buf[:0], e); j.err == nil {
		j.buf = append(j.buf, '\n')
		_, j.err = j.w.Write(j.buf)
	}
}

func (j *jsonLines) flush() error {
	if err := j.w.Flush(); j.err == nil {
		j.err = err
	}
	return j.err
}

// appendEvent appends e as encoding/json would, with its type in front.
// Beats, intervals and plain quality steps are nearly all of the output, and skip the reflection.
func appendEvent(b []byte, e pipeline.Event) ([]byte, error) {
	b = append(append(append(b, `{"type":"`...), e.Type()...), '"')
	switch e := e.(type) {
	case pipeline.Beat:
		if finite(e.T) {
			b = appendNumber(b, `,"t":`, e.T)
			return append(appendName(b, `,"kind":`, string(e.Kind)), '}'), nil
		}
	case pipeline.Quality:
		if len(e.Because) == 0 && !e.ECGOnly && e.Lead == "" && e.UsableLeads == 0 && finite(e.Start+e.End+e.P) {
			b = appendNumber(b, `,"start":`, e.Start)
			b = appendNumber(b, `,"end":`, e.End)
			b = strconv.AppendBool(append(b, `,"usable":`...), e.Usable)
			b = appendNumber(b, `,"p":`, e.P)
			if e.Reason != "" {
				b = appendName(b, `,"reason":`, string(e.Reason))
			}
			return append(b, '}'), nil
		}
	case pipeline.Block:
		if len(e.RR) > 0 && !slices.ContainsFunc(e.RR, func(i pipeline.Interval) bool { return !finite(i.T + i.MS) }) {
			return appendBlock(b, e)
		}
	}
	return appendFields(b, e)
}

// appendBlock writes the intervals into the empty list that encoding/json leaves for them.
func appendBlock(b []byte, e pipeline.Block) ([]byte, error) {
	intervals := e.RR
	e.RR = intervals[:0]
	fields, err := appendFields(nil, e)
	before, after, _ := bytes.Cut(fields, []byte(`"rr":[`))
	b = append(append(b, before...), `"rr":[`...)
	for _, i := range intervals {
		b = appendNumber(appendNumber(b, `{"t":`, i.T), `,"ms":`, i.MS)
		b = append(strconv.AppendBool(append(b, `,"nn":`...), i.NN), "},"...)
	}
	return append(b[:len(b)-len(",")], after...), err
}

func appendFields(b []byte, e pipeline.Event) ([]byte, error) {
	object, err := json.Marshal(e)
	if err != nil {
		return b, fmt.Errorf("print a %s event: %w", e.Type(), err)
	}
	return append(append(b, ','), object[len("{"):]...), nil
}

// appendNumber is quick for the pipeline's numbers, which have four decimals.
func appendNumber(b []byte, key string, v float64) []byte {
	const scale = 10_000
	b = append(b, key...)
	n := int64(v*scale + 0.5)
	if !(v > 0 && v < 1e10) || float64(n)/scale != v {
		return strconv.AppendFloat(b, v, 'f', -1, 64)
	}
	b = strconv.AppendInt(b, n/scale, 10)
	if n %= scale; n > 0 {
		b = append(b, '.')
	}
	for ; n > 0; n = n * 10 % scale {
		b = append(b, '0'+byte(n*10/scale))
	}
	return b
}

// appendName appends one of the pipeline's constants, which need no escaping.
func appendName(b []byte, key, name string) []byte {
	return append(append(append(append(b, key...), '"'), name...), '"')
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

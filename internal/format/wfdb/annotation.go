package wfdb

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"
)

// Annotation marks one moment of a record.
type Annotation struct {
	// T is in seconds from the start of the record.
	T float64
	// Symbol is PhysioNet's mnemonic, such as 'N' for a normal beat, '+' for
	// a change of rhythm or '"' for a comment. A type without one gives ' '.
	Symbol  byte
	Subtype int8
	Aux     string
}

// IsBeat reports whether the annotation marks a QRS complex.
func (a Annotation) IsBeat() bool { return strings.IndexByte("NLRBAaJSVrFejnE/fQ?", a.Symbol) >= 0 }

// symbols holds the mnemonic of each annotation type at its code.
const symbols = ` NLRaVFJASEj/Q~ | sT*D"=pB^t+u?![]en@xf()r`

// A word holds a code above a 10-bit argument. For an annotation that is the
// time since the one before; the codes below modify an annotation instead.
const (
	argumentBits = 10
	maxArgument  = 1<<argumentBits - 1

	codeSkip    = 59
	codeNum     = 60
	codeSubtype = 61
	codeChannel = 62
	codeAux     = 63
)

// resolutionNote opens a comment at time 0 that gives the file a rate of its own.
const resolutionNote = "## time resolution: "

// ReadAnnotations reads an annotation file of a record with rateHz frames a second.
func ReadAnnotations(path string, rateHz float64) ([]Annotation, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	all, err := parseAnnotations(data, rateHz)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return all, nil
}

func parseAnnotations(data []byte, rateHz float64) ([]Annotation, error) {
	errCut := errors.New("it ends inside an annotation: the file is cut short, or is not a WFDB annotation file")
	var (
		all     []Annotation
		tick    int64
		ignored Annotation
	)
	last := &ignored
	for len(data) > 0 {
		if len(data) < 2 {
			return nil, errCut
		}
		word := binary.LittleEndian.Uint16(data)
		data = data[2:]
		if word == 0 {
			break
		}
		switch code, arg := int(word>>argumentBits), int(word&maxArgument); code {
		case codeSkip:
			if len(data) < 4 {
				return nil, errCut
			}
			tick += int64(int16(binary.LittleEndian.Uint16(data)))<<16 | int64(binary.LittleEndian.Uint16(data[2:]))
			data = data[4:]
		case codeNum, codeChannel:
		case codeSubtype:
			last.Subtype = int8(arg)
		case codeAux:
			if len(data) < arg+arg%2 {
				return nil, errCut
			}
			last.Aux, _, _ = strings.Cut(string(data[:arg]), "\x00")
			data = data[arg+arg%2:]
			if text, ok := strings.CutPrefix(last.Aux, resolutionNote); ok && tick == 0 && len(all) > 0 {
				if hz, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err == nil && hz > 0 {
					rateHz, all, last = hz, all[:len(all)-1], &ignored
				}
			}
		case 0: // only moves the time on
			tick += int64(arg)
			last = &ignored
		default:
			tick += int64(arg)
			all = append(all, Annotation{T: float64(tick) / rateHz, Symbol: ' '})
			last = &all[len(all)-1]
			if code < len(symbols) {
				last.Symbol = symbols[code]
			}
		}
	}
	return all, nil
}

// AnnotationWriter writes an annotation file.
type AnnotationWriter struct {
	w      *bufio.Writer
	rateHz float64
	tick   int64
}

// NewAnnotationWriter returns a writer for a record with rateHz frames a second.
func NewAnnotationWriter(w io.Writer, rateHz float64) *AnnotationWriter {
	return &AnnotationWriter{w: bufio.NewWriter(w), rateHz: rateHz}
}

// Write appends an annotation at the frame nearest to its time, which must not
// lie before that of the last.
func (w *AnnotationWriter) Write(a Annotation) error {
	code := strings.IndexByte(symbols, a.Symbol)
	tick := int64(math.Round(a.T * w.rateHz))
	step := tick - w.tick
	switch {
	case code <= 0:
		return fmt.Errorf("%q is not a WFDB annotation symbol", a.Symbol)
	case step < 0 || step > math.MaxInt32:
		return fmt.Errorf("the annotation at %g s cannot follow one at %g s", a.T, float64(w.tick)/w.rateHz)
	case len(a.Aux) > math.MaxUint8:
		return fmt.Errorf("the text of the annotation at %g s is longer than %d bytes", a.T, math.MaxUint8)
	}
	w.tick = tick

	b := w.w.AvailableBuffer()
	if step > maxArgument {
		b = appendWord(b, codeSkip, 0)
		b = binary.LittleEndian.AppendUint16(b, uint16(step>>16))
		b = binary.LittleEndian.AppendUint16(b, uint16(step))
		step = 0
	}
	b = appendWord(b, code, int(step))
	if a.Subtype != 0 {
		b = appendWord(b, codeSubtype, int(a.Subtype)&maxArgument)
	}
	if a.Aux != "" {
		b = append(appendWord(b, codeAux, len(a.Aux)), a.Aux...)
		if len(a.Aux)%2 == 1 {
			b = append(b, 0)
		}
	}
	_, err := w.w.Write(b)
	return err
}

// Finish marks the end of the annotations and flushes them.
func (w *AnnotationWriter) Finish() error {
	if _, err := w.w.Write([]byte{0, 0}); err != nil {
		return err
	}
	return w.w.Flush()
}

func appendWord(b []byte, code, argument int) []byte {
	return binary.LittleEndian.AppendUint16(b, uint16(code<<argumentBits|argument))
}

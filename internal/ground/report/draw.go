package report

import "strings"

// A scale maps the values from lo to hi onto the millimetres from start to end.
type scale struct{ lo, hi, start, end float64 }

func (s scale) at(v float64) float64 { return s.start + (v-s.lo)/(s.hi-s.lo)*(s.end-s.start) }

// A label is text at a place along an axis.
type label struct {
	At   float64
	Text string
}

// A path builds the d attribute of an SVG path.
type path struct{ strings.Builder }

func (p *path) move(x, y float64) { p.WriteString("M" + mm(x) + " " + mm(y)) }
func (p *path) line(x, y float64) { p.WriteString("L" + mm(x) + " " + mm(y)) }

func (p *path) box(left, top, right, bottom float64) {
	p.move(left, top)
	p.WriteString("H" + mm(right) + "V" + mm(bottom) + "H" + mm(left) + "z")
}

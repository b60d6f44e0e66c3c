package text

import "math"

// A footer gathers the rows at the end of a table that sum it up. Among the
// samples, such a row is only one with a damaged cell.
type footer struct {
	tally
	lastLine int
}

func (f *footer) see(r *row, timed bool) {
	if r.empty {
		return
	}
	// Without a label, a row must lack its time and stand apart.
	apart := f.n > 0 || r.line > f.lastLine+1
	if f.lastLine > 0 && (r.labelled || timed && math.IsNaN(r.time) && apart) {
		f.add(r.line)
	} else {
		f.tally = tally{}
	}
	f.lastLine = r.line
}

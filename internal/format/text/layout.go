package text

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// A layout is what the head of a file tells of the whole.
type layout struct {
	device    string
	separator byte
	// titles holds the lines above the table, and rows the head's rows.
	titles []string
	rows   [][][]byte
	fields []field
	skip   int      // lines before the first row
	footer int      // the first line under the table, or 0
	labels []string // what stands before each value, as in "ECG:512", or nil
	run    *run     // nil if each line is one row
	// blankIsLost says that an empty line is the empty cell of a lone column.
	blankIsLost bool
	rateHz      float64  // the rate that the titles state, or 0
	clock       *clock   // nil if no column gives the time
	clocks      []*clock // the columns that may give it
}

// A field is a column of the file.
type field struct {
	Column
	thousands byte
	stamps    bool // the column holds times such as 09:00:00.010
	words     bool // most of its cells hold no value
	ignored   bool // the column is no signal
}

var errNoTable = errors.New("found no table of numbers; put a sample on each line, or see 'seatecg analyze --help' for the other formats")

var errTooLarge = fmt.Errorf("the numbers are too large, beyond the limit of %g; check how the file was scaled", largest)

func findLayout(head []string) (*layout, error) {
	if strings.TrimSpace(strings.Join(head, "")) == "" {
		return nil, errors.New("the file is empty")
	}
	l := &layout{separator: findSeparator(head), labels: findLabels(head)}
	d := findDevice(head)
	if d.oneColumn || l.separator == ',' && commasAreDecimal(head) {
		l.separator = noSeparator
	}
	rows := make([][][]byte, len(head))
	for i, line := range head {
		if line := []byte(line); !isComment(line) {
			rows[i] = l.cut(nil, line)
		}
	}
	first, width := findFirstRow(withoutRemarks(rows))
	if first < 0 {
		if cells := slices.Concat(rows...); 2*count(cells, isTooLarge) > len(cells) {
			return nil, errTooLarge
		}
		return nil, errNoTable
	}
	if d.name == "" {
		first = includeDamaged(rows, first)
	}
	l.device, l.titles = d.name, head[:first]
	if d.countsRow || numbersColumns(rows[first]) {
		first++
	}
	l.skip = first
	l.rows = slices.DeleteFunc(rows[first:], func(row [][]byte) bool { return len(row) == 0 })
	if len(l.rows) == 0 {
		return nil, errNoTable
	}
	names, units := l.findHeader(width)
	if d.name == "" && l.labels == nil {
		names, units, width = l.unfoldRuns(names, units, width)
	}
	width = max(width, len(names))
	if width > maxColumns {
		return nil, fmt.Errorf("the table has %d columns, and the limit is %d; put each signal in a column and each sample on a line", width, maxColumns)
	}
	l.blankIsLost = width == 1 && l.run == nil && l.labels == nil && len(l.rows) > (len(head)-first)*6/10
	if err := l.describeFields(width, names, units); err != nil {
		return nil, err
	}
	l.rateHz = statedRate(l.titles)
	if d.adjust != nil {
		if err := d.adjust(l); err != nil {
			return nil, fmt.Errorf("%s header: %w", d.name, err)
		}
	} else if names == nil && l.run == nil && l.separator == ',' && l.outgrowsHeader(width) {
		return nil, fmt.Errorf("line %d has more cells than there are column names, as if commas were both separator and decimal mark; save the table with semicolons or decimal points", first+1)
	}
	return l, l.findClock()
}

// cut appends the cells of a line to dst, up to a comment such as "#* Stand up".
func (l *layout) cut(dst [][]byte, line []byte) [][]byte {
	if l.labels != nil {
		return filled(placeByLabel(dst, line, l.labels))
	}
	cells := split(dst, line, l.separator)
	if at := slices.IndexFunc(cells, isNote); at > 0 && isValue(cells[at-1]) {
		cells = cells[:at]
	}
	return filled(cells)
}

// unfoldRuns looks for a run, and returns the header and width of the rows that it gives.
func (l *layout) unfoldRuns(names, units []string, width int) (_, _ []string, _ int) {
	above := names
	if lines := l.titleCells(1); names == nil && len(lines) > 0 {
		above = lines[0]
	}
	r := l.findRun(width, above)
	if r == nil || r.leavesOutECG(names) {
		return names, units, width
	}
	l.run, l.rows = r, r.unfold(l.rows)
	width = r.before + 1 + r.after
	narrow := func(cells []string) []string {
		if len(cells) < width {
			return nil
		}
		return slices.Concat(cells[:r.before+1], cells[len(cells)-r.after:])
	}
	// Above bare samples, a title is no name unless it plainly is one.
	if names == nil && width == 1 && (len(above) != 1 || !isPlainHeading(above[0])) {
		above = nil
	}
	return narrow(above), narrow(units), width
}

func isNumber(cell []byte) bool { return !math.IsNaN(number(cell, 0)) }

func count[T any](items []T, is func(T) bool) int {
	n := 0
	for _, item := range items {
		if is(item) {
			n++
		}
	}
	return n
}

func (l *layout) describeFields(width int, names, units []string) error {
	l.fields = make([]field, width)
	for i := range l.fields {
		f, cells := &l.fields[i], l.cells(i)
		if i < len(names) {
			f.heading, f.Unit = splitUnit(names[i])
		}
		if i < len(units) && f.Unit == "" {
			f.Unit = strings.Trim(units[i], "()[]")
		}
		numbers, values := count(cells, isNumber), count(cells, isValue)
		f.stamps, f.words = values > 2*numbers, 2*values < len(cells)
		// Brackets around every number need not be a minus.
		f.words = f.words || len(cells) > 0 && count(cells, func(cell []byte) bool { return cell[0] == '(' }) == len(cells)
		f.ignored = f.stamps || f.words || bookkeeping.MatchString(f.heading)
		// What stands beside a run describes its line, and is no signal.
		f.ignored = f.ignored || l.run != nil && i != l.run.before
		f.thousands = findThousands(cells)
		if f.words && namesECG.MatchString(f.heading) && 2*count(cells, isTooLarge) > len(cells)-values {
			return fmt.Errorf("column %d, counted from 1: %w", i+1, errTooLarge)
		}
		if f.words && neededName.MatchString(f.heading) {
			return fmt.Errorf("most cells of column %d, counted from 1, are not plain numbers; write them as -1.5, with no unit or brackets", i+1)
		}
	}
	return nil
}

// cells returns what the head has in a column, less the missing samples.
func (l *layout) cells(column int) [][]byte {
	var cells [][]byte
	for _, row := range l.rows {
		if column < len(row) && !isMissing(row[column]) {
			cells = append(cells, row[column])
		}
	}
	return cells
}

package text

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// findFirstRow returns the first of a run of lines with no words where most
// lines have values, or -1, and the number of columns.
func findFirstRow(rows [][][]byte) (first, width int) {
	var values []int
	withValues := 0
	for _, row := range rows {
		if !slices.ContainsFunc(row, holdsValues) {
			continue
		}
		withValues++
		values = append(values, make([]int, max(0, len(row)-len(values)))...)
		for i, cell := range row {
			if holdsValues(cell) {
				values[i]++
			}
		}
	}
	fits := func(row [][]byte) bool {
		for i, cell := range row[:min(len(row), len(values))] {
			if (i == 0 && len(row) == 1 || values[i] > withValues/2) && !holdsValues(cell) && !isMissing(cell) {
				return false
			}
		}
		return slices.ContainsFunc(row, holdsValues) || count(row, isMissing) == len(row)
	}
	const enough = 3
	first, run := -1, 0
	for i := 0; i < len(rows) && run < enough; i++ {
		switch {
		case len(rows[i]) == 0:
		case !fits(rows[i]):
			first, run = -1, 0
		case run == 0:
			first, run = i, 1
		default:
			run++
		}
	}
	if first < 0 || withValues == 0 {
		return -1, 0
	}
	var widths []int
	for _, row := range rows[first:] {
		if len(row) > 0 {
			widths = append(widths, len(row))
		}
	}
	// Two torn lines that ran together are wider than the table.
	slices.Sort(widths)
	return first, widths[len(widths)*9/10]
}

// includeDamaged moves the first row up to a plain header just above it. The
// lines between are rows with a bad cell, and dropping them would shift the rest.
func includeDamaged(rows [][][]byte, first int) int {
	const reach = 6
	for i := first - 1; i >= max(0, first-reach) && len(rows[i]) == len(rows[first]); i-- {
		if !slices.ContainsFunc(rows[i], isValue) && slices.ContainsFunc(rows[i], func(cell []byte) bool { return isPlainHeading(string(cell)) }) {
			return i + 1
		}
	}
	return first
}

// numbersColumns knows the header ",0,1" of a pandas table without names.
func numbersColumns(row [][]byte) bool {
	for i, cell := range row[1:] {
		if string(cell) != strconv.Itoa(i) {
			return false
		}
	}
	return len(row) > 1 && len(row[0]) == 0
}

var wideSpace = regexp.MustCompile(`\s{2,}|\t`)

// titleCells returns the cells of the last titles that are not empty, latest first.
func (l *layout) titleCells(n int) [][]string {
	var lines [][]string
	for _, title := range slices.Backward(l.titles) {
		title = strings.TrimLeft(title, "#%")
		if l.separator == commaSpace {
			title = strings.ReplaceAll(title, ",", ", ")
		}
		cells := filled(split(nil, []byte(title), l.separator))
		if l.separator == spaces && len(cells) > len(l.rows[0]) {
			cells = split(nil, wideSpace.ReplaceAll(bytes.TrimSpace([]byte(title)), []byte{'\t'}), '\t')
		}
		if len(cells) > 0 && len(lines) < n {
			var line []string
			for _, cell := range cells {
				line = append(line, string(cell))
			}
			lines = append(lines, line)
		}
	}
	return lines
}

// findHeader returns the names above the rows, and the units between, if any.
func (l *layout) findHeader(width int) (names, units []string) {
	if l.labels != nil {
		return l.labels, nil
	}
	lines := l.titleCells(2)
	if len(lines) > 0 && strings.HasSuffix(lines[0][0], "=") {
		return nil, nil // a setting, such as LabChart's "Range="
	}
	if len(lines) == 2 && len(lines[1]) >= width && slices.ContainsFunc(lines[0], isUnit) && !slices.ContainsFunc(lines[0], namesECG.MatchString) {
		return lines[1], lines[0]
	}
	if len(lines) > 0 && len(lines[0]) >= width {
		return lines[0], nil
	}
	return nil, nil
}

// outgrowsHeader reports whether whole numbers stand under too few names.
func (l *layout) outgrowsHeader(width int) bool {
	lines := l.titleCells(1)
	return len(lines) == 1 && len(lines[0]) > 1 && len(lines[0]) < width && timeName.MatchString(lines[0][0]) &&
		!bytes.Contains(bytes.Join(l.rows[len(l.rows)-1], nil), []byte{'.'})
}

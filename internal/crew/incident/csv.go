package incident

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/format/words"
)

var columns = []string{
	"incident", "seat", "flight", "kind", "priority", "test", "raised", "raised_known",
	"shown", "escalated", "acknowledged", "seconds_to_acknowledge", "cleared", "interrupted", "actions", "outcome",
	"simulated",
}

// WriteCSV writes a row for each incident, with its times in UTC.
func (l *Log) WriteCSV(w io.Writer) error {
	rows := [][]string{columns}
	for _, in := range l.incidents {
		rows = append(rows, in.row())
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func (in *Incident) row() []string {
	var waitedS string
	if in.Dated && in.Has(Acknowledged) {
		waitedS = strconv.FormatFloat(max(0, in.First(Acknowledged).Sub(in.RaisedAt).Seconds()), 'f', 1, 64)
	}
	var actions []string
	for _, m := range in.Among(Actions...) {
		actions = append(actions, string(m.Step)+" "+timeCell(m.At))
	}
	row := []string{
		in.ID, string(in.Seat), strconv.Itoa(in.Flight), string(in.Kind), string(in.Priority),
		strconv.FormatBool(in.Kind == crew.AlertTest), timeCell(in.RaisedAt), strconv.FormatBool(in.Dated),
		timeCell(in.First(Shown)), timeCell(in.First(Called)), timeCell(in.First(Acknowledged)), waitedS,
		timeCell(in.First(Cleared)), timeCell(in.First(Interrupted)), strings.Join(actions, ", "), string(in.Outcome()),
		strconv.FormatBool(in.Simulated),
	}
	for i, cell := range row {
		row[i] = words.TextCell(cell)
	}
	return row
}

func timeCell(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format(time.RFC3339)
}

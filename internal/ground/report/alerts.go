package report

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"sync"

	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/pipeline"
)

// maxAlertStrips is how many alerts of one kind have a strip.
const maxAlertStrips = 20

var alertNames = map[pipeline.AlertKind]string{
	pipeline.AlertAsystole:               "Asystole",
	pipeline.AlertFibrillation:           "Ventricular fibrillation or flutter",
	pipeline.AlertBradycardia:            "Bradycardia",
	pipeline.AlertTachycardia:            "Tachycardia",
	pipeline.AlertIrregular:              "Irregular rhythm",
	pipeline.AlertVentricularTachycardia: "Ventricular tachycardia",
	pipeline.AlertCollapse:               "Possible collapse",
}

// statedRate finds the heart rate in an alert's evidence, the only place where
// stored flights have it. The waves of fibrillation are not beats, and do not match.
var statedRate = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`beats(?:, about)? (\d+)(?: times)? a minute`) })

// An alert lasts from its raising to its clearing.
type alert struct {
	// clearedS is infinite while it stands, and acknowledgedS is 0 unless the crew acknowledged it.
	raisedS, clearedS, acknowledgedS float64
	evidence                         string
	// bpm is the heart rate that the evidence states, or 0.
	bpm float64
	// strip stands in where the report lacks the samples.
	strip *pipeline.Strip
}

func (a *alert) stands() bool { return math.IsInf(a.clearedS, 1) }

// An alertKind gathers the alerts of one kind, in order of time.
type alertKind struct {
	priority pipeline.Priority
	all      []*alert
}

// An alertLog has only the kinds that occurred.
type alertLog map[pipeline.AlertKind]*alertKind

// add forgets an alert that clears before fromS. One that still stands then is kept.
func (l alertLog) add(e pipeline.Alert, fromS float64) {
	k := cmp.Or(l[e.Kind], &alertKind{priority: e.Priority})
	switch {
	case e.State == pipeline.AlertRaised:
		a := &alert{raisedS: e.T, clearedS: math.Inf(1), evidence: e.Evidence}
		if match := statedRate().FindStringSubmatch(e.Evidence); match != nil {
			a.bpm, _ = strconv.ParseFloat(match[1], 64) // it is all digits
		}
		if len(k.all) < maxAlertStrips {
			a.strip = e.Strip
		}
		k.all = append(k.all, a)
		l[e.Kind] = k
	case e.T <= fromS:
		delete(l, e.Kind)
	case len(k.all) > 0:
		k.all[len(k.all)-1].clearedS = e.T
	}
}

func (l alertLog) acknowledge(e pipeline.Acknowledgement) {
	const slackS = 1e-3
	for _, a := range slices.Backward(cmp.Or(l[e.Kind], &alertKind{}).all) {
		if a.raisedS <= e.RaisedT-slackS {
			return
		}
		if a.raisedS < e.RaisedT+slackS && a.acknowledgedS == 0 {
			a.acknowledgedS = e.T
		}
	}
}

// AlertCount counts the alerts of all kinds.
func (f *flight) AlertCount() (n int) {
	for _, k := range f.alerts {
		n += len(k.all)
	}
	return n
}

func alertName(kind pipeline.AlertKind) string { return cmp.Or(alertNames[kind], string(kind)) }

// alertFinding tells of the alerts of a kind that occurred.
func (f *flight) alertFinding(kind pipeline.AlertKind) finding {
	// shownUrgent lets a second arrest be seen without opening anything.
	const shownUrgent = 3
	k := f.alerts[kind]
	first := k.all[0]
	out := finding{Finding: Finding{Rank: rank(kind), Priority: k.priority, Name: alertName(kind), AtS: first.raisedS, Alerts: len(k.all)}}
	out.Text = words.Count(len(k.all), "alert") + ". "
	standing := " Still raised at the end."
	if len(k.all) > 1 {
		out.Text += "The first: "
		standing = " The last is still raised at the end."
	}
	out.Text += first.evidence
	if k.all[len(k.all)-1].stands() {
		out.Text += standing
	}
	for i, a := range k.all {
		x := f.alertExhibit(a)
		x.Title, x.Text = out.Name, a.evidence+" "+a.ending()
		if i >= maxAlertStrips {
			x.rows = 0
		}
		if i == 0 || i < shownUrgent && k.priority == pipeline.PriorityUrgent {
			out.Shown = append(out.Shown, x)
		} else {
			out.Further = append(out.Further, x)
		}
	}
	return out
}

// alertExhibit shows what led up to an alert, and marks the moment.
func (f *flight) alertExhibit(a *alert) exhibit {
	x := exhibit{AtS: a.raisedS, toS: a.raisedS, stripFromS: a.raisedS + contextS - 2*rowS, rows: 2, standIn: a.strip}
	x.lead = f.leadAt(x.stripFromS)
	if a.strip != nil {
		x.lead = leadIndex(f.Info, a.strip.Lead)
	}
	return x
}

func (a *alert) ending() string {
	text := "Not cleared by the end."
	if !a.stands() {
		text = fmt.Sprintf("Cleared after %s.", span(a.clearedS-a.raisedS))
	}
	if a.acknowledgedS > 0 {
		text += fmt.Sprintf(" Acknowledged by the crew at %s.", words.Clock(a.acknowledgedS))
	}
	return text
}

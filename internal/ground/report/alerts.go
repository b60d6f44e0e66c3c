package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/seatecg/seatecg/pipeline"
)

const (
	// maxStrips keeps the page under 5 MB. Beyond it, the commonest kind gives way.
	maxStrips = 300
	// maxListed bounds the alerts of each kind that are listed. The rest are counted.
	maxListed = 400
)

var alertNames = map[pipeline.AlertKind]string{
	pipeline.AlertAsystole:               "Asystole",
	pipeline.AlertFibrillation:           "Ventricular fibrillation or flutter",
	pipeline.AlertBradycardia:            "Bradycardia",
	pipeline.AlertTachycardia:            "Tachycardia",
	pipeline.AlertIrregular:              "Irregular rhythm",
	pipeline.AlertVentricularTachycardia: "Ventricular tachycardia",
	pipeline.AlertCollapse:               "Possible collapse",
}

// An episode is an alert from its raising to its clearing.
type episode struct {
	*alertKind
	RaisedS float64
	// clearedS is infinite while the alert stands.
	clearedS float64
	// AcknowledgedS is 0 unless the crew acknowledged it.
	AcknowledgedS float64
	Evidence      string
	Strip         *strip
}

// Cleared reports whether the alert ended within the report, and LastedS after how long.
func (e *episode) Cleared() bool    { return !math.IsInf(e.clearedS, 1) }
func (e *episode) LastedS() float64 { return e.clearedS - e.RaisedS }

// An alertKind gathers the episodes of one kind.
type alertKind struct {
	kind     pipeline.AlertKind
	Name     string
	Priority pipeline.Priority
	Count    int
	Listed   []*episode
	// strips is how many of Listed, from the first, may keep their strip.
	strips int
	open   *episode
	// Standing reports whether the last alert, listed or not, has yet to clear.
	Standing bool
}

// urgency puts a collapse, which may be an arrest, ahead of the other warnings.
func (k *alertKind) urgency() int {
	switch {
	case k.Priority == pipeline.PriorityUrgent:
		return 3
	case k.kind == pipeline.AlertCollapse:
		return 2
	case k.Priority == pipeline.PriorityWarning:
		return 1
	}
	return 0
}

// An alertLog keeps the alerts for the summary, the time line and their own section.
type alertLog struct {
	kinds  []*alertKind
	strips int
}

func (l *alertLog) kindOf(a pipeline.Alert) *alertKind {
	if i := slices.IndexFunc(l.kinds, func(k *alertKind) bool { return k.kind == a.Kind }); i >= 0 {
		return l.kinds[i]
	}
	k := &alertKind{kind: a.Kind, Name: cmp.Or(alertNames[a.Kind], string(a.Kind)), Priority: a.Priority}
	l.kinds = append(l.kinds, k)
	return k
}

// add forgets an alert that clears before fromS. One that still stands then is kept.
func (l *alertLog) add(a pipeline.Alert, fromS float64) {
	k := l.kindOf(a)
	k.Standing = a.State == pipeline.AlertRaised
	if !k.Standing {
		if a.T <= fromS {
			l.strips -= k.strips
			k.Count, k.Listed, k.strips = 0, nil, 0
		} else if k.open != nil {
			k.open.clearedS = a.T
		}
		k.open = nil
		return
	}
	k.Count++
	if k.Count > maxListed {
		return
	}
	k.open = &episode{alertKind: k, RaisedS: a.T, clearedS: math.Inf(1), Evidence: a.Evidence}
	k.Listed = append(k.Listed, k.open)
	if k.strips < len(k.Listed)-1 {
		return
	}
	if a.Strip != nil {
		k.open.Strip = newStrip(*a.Strip, nil)
	}
	k.strips++
	l.strips++
	if l.strips > maxStrips {
		commonest := slices.MaxFunc(l.kinds, func(a, b *alertKind) int { return a.strips - b.strips })
		commonest.strips--
		commonest.Listed[commonest.strips].Strip = nil
		l.strips--
	}
}

func (l *alertLog) acknowledge(a pipeline.Acknowledgement) {
	for _, k := range l.kinds {
		for _, e := range k.Listed {
			if k.kind == a.Kind && math.Abs(e.RaisedS-a.RaisedT) < 1e-3 && e.AcknowledgedS == 0 {
				e.AcknowledgedS = a.T
			}
		}
	}
}

// AlertKinds lists the kinds that occurred, the most urgent first.
func (f *flight) AlertKinds() []*alertKind {
	kinds := slices.DeleteFunc(slices.Clone(f.alerts.kinds), func(k *alertKind) bool { return k.Count == 0 })
	slices.SortStableFunc(kinds, func(a, b *alertKind) int { return b.urgency() - a.urgency() })
	return kinds
}

// AlertCount includes the alerts that are not listed.
func (f *flight) AlertCount() (n int) {
	for _, k := range f.alerts.kinds {
		n += k.Count
	}
	return n
}

// Episodes returns the listed alerts in order of time.
func (f *flight) Episodes() (all []*episode) {
	for _, k := range f.alerts.kinds {
		all = append(all, k.Listed...)
	}
	slices.SortStableFunc(all, func(a, b *episode) int { return cmp.Compare(a.RaisedS, b.RaisedS) })
	return all
}

// alerts shows each alert with the ECG behind it.
type alerts struct{ *flight }

func (alerts) add(pipeline.Event) {}

// Shown lists the episodes that have a strip, and Rest the others.
func (a alerts) Shown() []*episode {
	return slices.DeleteFunc(a.Episodes(), func(e *episode) bool { return e.Strip == nil })
}

func (a alerts) Rest() []*episode {
	return slices.DeleteFunc(a.Episodes(), func(e *episode) bool { return e.Strip != nil })
}

// Unlisted is the number of alerts that are only counted.
func (a alerts) Unlisted() int { return a.AlertCount() - len(a.Episodes()) }

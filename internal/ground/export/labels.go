package export

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/seatecg/seatecg/pipeline"
)

// A beat is the sample of an R wave, and the letter of its class.
type beat struct {
	at    int64
	class byte
}

// classOf gives a beat from a release without classes the one that its kind allows.
func classOf(b pipeline.Beat) byte {
	switch {
	case b.Class != "":
		return b.Class[0]
	case b.Kind == pipeline.BeatNormal:
		return 'N'
	}
	return 'Q'
}

// symbol returns PhysioNet's mnemonic. An S beat is not called A, which would
// claim that it arose in the atria and not in the junction.
func (b beat) symbol() byte {
	if b.class == 'P' {
		return '/'
	}
	return b.class
}

// An episode is a finding, with the samples from its first beat to its last, cut to the part.
type episode struct {
	span
	pipeline.Episode
}

// labelled returns the samples that carry the episode's name. Those include its
// last beat, but not the beat before a pause.
func (e episode) labelled() span {
	if e.Kind == pipeline.EpisodePause {
		return span{e.start + 1, e.end + 1}
	}
	return span{e.start, e.end + 1}
}

// PhysioNet's names of rhythms, as the MIT-BIH databases write them.
const (
	rhythmNormal          = "(N"
	rhythmPaced           = "(P"
	rhythmAF              = "(AFIB"
	rhythmBigeminy        = "(B"
	rhythmSVT             = "(SVTA"
	rhythmIdioventricular = "(IVR"
	rhythmVT              = "(VT"
	rhythmAsystole        = "(ASYS"
	rhythmVF              = "(VF"
	pauseCode             = "PSE"

	// tachycardiaBPM parts ventricular tachycardia from an idioventricular rhythm.
	tachycardiaBPM = 100
)

// rhythmRanks lists the rhythms so that each prevails over those before it.
var rhythmRanks = []string{rhythmNormal, rhythmPaced, rhythmAF, rhythmBigeminy, rhythmSVT, rhythmIdioventricular, rhythmVT, rhythmAsystole, rhythmVF}

var episodeRhythms = map[pipeline.EpisodeKind]string{
	pipeline.EpisodePaced:               rhythmPaced,
	pipeline.EpisodeAtrialFibrillation:  rhythmAF,
	pipeline.EpisodeBigeminy:            rhythmBigeminy,
	pipeline.EpisodeSupraventricularRun: rhythmSVT,
	pipeline.EpisodeVentricularRun:      rhythmVT,
}

// alertRhythms holds the arrests, which may have no beats to make an episode of.
var alertRhythms = map[pipeline.AlertKind]string{
	pipeline.AlertVentricularTachycardia: rhythmVT,
	pipeline.AlertAsystole:               rhythmAsystole,
	pipeline.AlertFibrillation:           rhythmVF,
}

// rhythm returns the episode's name as a rhythm, or nothing if it is none.
func (e episode) rhythm() string {
	if e.Kind == pipeline.EpisodeVentricularRun && e.RateBPM > 0 && e.RateBPM < tachycardiaBPM {
		return rhythmIdioventricular
	}
	return episodeRhythms[e.Kind]
}

// stCode names an ST deviation as the European ST-T Database does: "ST1-" is a
// depression in signal 1.
func (p *part) stCode(e episode) string {
	lead := 0
	for i, s := range p.info.ECG {
		if s.Name == e.Lead {
			lead = i
			break
		}
	}
	if e.DeviationMV < 0 {
		return fmt.Sprintf("ST%d-", lead)
	}
	return fmt.Sprintf("ST%d+", lead)
}

// stPeakCode adds the size of the deviation in µV, as in "AST1-250".
func (p *part) stPeakCode(e episode) string {
	return fmt.Sprintf("A%s%.0f", p.stCode(e), 1000*math.Abs(e.DeviationMV))
}

// rhythms tiles the part with the rhythm that prevails in each stretch.
func (p *part) rhythms(o outline) []stretch {
	all := []stretch{{p.span, rhythmNormal}}
	for _, e := range o.episodes {
		all = append(all, stretch{e.labelled(), e.rhythm()})
	}
	// An alert outlasts its cause, so it names only time in which no beats tell better.
	for _, a := range o.alerts {
		for _, v := range a.crop(slices.Clone(a.overlapping(o.unusable))) {
			all = append(all, stretch{v.span, alertRhythms[pipeline.AlertKind(a.text)]})
		}
	}
	return flatten(p.crop(all), func(names []string) string {
		return slices.MaxFunc(names, func(a, b string) int {
			return cmp.Compare(slices.Index(rhythmRanks, a), slices.Index(rhythmRanks, b))
		})
	})
}

// flatten cuts stretches that overlap into ones that do not. Each gets the text
// that combine makes of the sorted texts of all that cover it.
func flatten(all []stretch, combine func(texts []string) string) (flat []stretch) {
	type edge struct {
		at     int64
		text   string
		begins bool
	}
	var edges []edge
	for _, v := range all {
		edges = append(edges, edge{v.start, v.text, true}, edge{v.end, v.text, false})
	}
	slices.SortStableFunc(edges, func(a, b edge) int { return cmp.Compare(a.at, b.at) })
	var open []string
	for i, e := range edges {
		if len(open) > 0 {
			flat = extend(flat, span{edges[i-1].at, e.at}, combine(open))
		}
		if place, _ := slices.BinarySearch(open, e.text); e.begins {
			open = slices.Insert(open, place, e.text)
		} else {
			open = slices.Delete(open, place, place+1)
		}
	}
	return flat
}

// labelTitles are the columns of labels.appendCells.
const labelTitles = "class,episodes"

// labels gives the rows of a table their beat's class and their episodes.
type labels struct {
	beats []beat
	kinds cursor // the text is the kinds of the episodes there, parted by spaces
}

func newLabels(o outline) labels {
	var all []stretch
	for _, e := range o.episodes {
		all = append(all, stretch{e.labelled(), string(e.Kind)})
	}
	return labels{o.beats, flatten(all, joinKinds)}
}

func joinKinds(sorted []string) string {
	return strings.Join(slices.Compact(slices.Clone(sorted)), " ")
}

// appendCells adds two cells, each after a separator: the class of the beat at a
// sample, and the episodes there. Either may be empty. Samples must come in order.
func (l *labels) appendCells(row []byte, separator byte, sample int64) []byte {
	for len(l.beats) > 0 && l.beats[0].at < sample {
		l.beats = l.beats[1:]
	}
	row = append(row, separator)
	if len(l.beats) > 0 && l.beats[0].at == sample {
		row = append(row, l.beats[0].class)
	}
	row = append(row, separator)
	if l.kinds.covers(sample) {
		row = append(row, l.kinds[0].text...)
	}
	return row
}

// findingTitles are the columns of findingCells.
const findingTitles = "beats_n,beats_s,beats_v,beats_p,beats_q,episodes"

// findingCells counts the beats of each class in a span, and names the episodes that
// reach into it. kinds is what episodeKinds has made of the outline.
func (o outline) findingCells(s span, kinds []stretch) (cells []string) {
	const classes = "NSVPQ"
	var counts [len(classes)]int
	first, _ := slices.BinarySearchFunc(o.beats, s.start, func(b beat, at int64) int { return cmp.Compare(b.at, at) })
	for _, b := range o.beats[first:] {
		if b.at >= s.end {
			break
		}
		if i := strings.IndexByte(classes, b.class); i >= 0 {
			counts[i]++
		}
	}
	for _, n := range counts {
		cells = append(cells, fmt.Sprint(n))
	}
	var names []string
	for _, v := range s.overlapping(kinds) {
		names = append(names, strings.Fields(v.text)...)
	}
	slices.Sort(names)
	return append(cells, joinKinds(names))
}

// episodeKinds cuts the time from each episode's first beat to its last into stretches
// that do not overlap. The text of each is the kinds there, parted by spaces.
func (o outline) episodeKinds() []stretch {
	var all []stretch
	for _, e := range o.episodes {
		all = append(all, stretch{e.span, string(e.Kind)})
	}
	return flatten(all, joinKinds)
}

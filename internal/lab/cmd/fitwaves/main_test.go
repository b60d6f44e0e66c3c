package main

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/waves"
	"github.com/seatecg/seatecg/internal/format/wfdb"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/lab/testenv"
)

func TestAWarpStretchesEachPartAndGoesBack(t *testing.T) {
	w := warp{from: []float64{0}, to: []float64{0}}
	w.extend(1, 2)
	w.extend(math.NaN(), 9)
	w.extend(3, 0.5)
	for from, to := range map[float64]float64{-1: -2, 0.5: 1, 1: 2, 2: 2.5, 5: 4} {
		if w.target(from) != to || w.source(to) != from {
			t.Errorf("%g goes to %g, and %g comes from %g", from, w.target(from), to, w.source(to))
		}
	}
}

// markedPerson has a beat with all waves at 1 s, and a bare QRS complex at 2 s.
func markedPerson() *person {
	var notes []wfdb.Annotation
	for _, peak := range []wfdb.Annotation{{T: 0.8, Symbol: 'p'}, {T: 1, Symbol: 'N'}, {T: 1.3, Symbol: 't'}, {T: 2, Symbol: 'N'}} {
		notes = append(notes, wfdb.Annotation{T: peak.T - 0.05, Symbol: '('}, peak, wfdb.Annotation{T: peak.T + 0.05, Symbol: ')'})
	}
	p := &person{database: ludb, fromS: 0.75, toS: 2.05}
	p.readMarks(notes)
	return p
}

func TestWavesGoToTheirOwnBeat(t *testing.T) {
	marks := markedPerson().marks
	if len(marks) != 2 || marks[0][waves.PPeak] != 0.8 || marks[0][waves.TPeak] != 1.3 || marks[1].Has(waves.POn) || marks[1].Has(waves.TOn) {
		t.Errorf("marks %v", marks)
	}
}

func TestOnlyQTDBMayLackTheOnsetOfT(t *testing.T) {
	notes := []wfdb.Annotation{{T: 0.95, Symbol: '('}, {T: 1, Symbol: 'N'}, {T: 1.05, Symbol: ')'}, {T: 1.3, Symbol: 't'}, {T: 1.4, Symbol: ')'}}
	for d, want := range map[*database]bool{ludb: false, qtdb: true} {
		p := &person{database: d}
		p.readMarks(notes)
		if m := p.marks[0]; m.Has(waves.TOn) || m.Has(waves.TOff) != want {
			t.Errorf("%s has the marks %v", d.folder, m)
		}
	}
}

func TestAMarkIsFoundWithin150Milliseconds(t *testing.T) {
	var times pointTimes
	times[waves.QRSPeak] = []float64{1.14, 1.84, 3} // found, surplus, and beyond the marked part
	var s score
	s.add(markedPerson(), times)
	if row := s[waves.QRSPeak]; row.marked != 2 || row.found != 1 || row.surplus != 1 || math.Abs(row.sumMS-140) > 1e-6 {
		t.Errorf("got %+v", row)
	}
}

// The net was fitted on these people, so this is a floor and no measure of accuracy.
// Each bound lies just beyond its figure from -shipped.
func TestAccuracyOfWavesOnPublicRecordings(t *testing.T) {
	m, err := loadMaterial(t.Context(), filepath.Dir(testenv.Recording(t, "ludb")), ludb)
	testenv.Must(t, err)
	var s score
	for _, p := range m.people {
		s.add(p, delineate(waves.Shipped(), p.beats(p.scored)))
	}
	for _, c := range []struct {
		point                                 waves.Point
		foundPercent, surplusPercent, errorMS float64
	}{
		{waves.POn, 99.2, 0.6, 8.9},
		{waves.POff, 99.2, 0.6, 8.1},
		{waves.QRSOn, 99.8, 1.3, 6.9},
		{waves.QRSOff, 99.8, 1.3, 8.4},
		{waves.TOff, 99.4, 1.5, 18.4},
	} {
		row := s[c.point]
		if !(corpus.Percent(row.found, row.marked) >= c.foundPercent && corpus.Percent(row.surplus, row.marked) <= c.surplusPercent &&
			row.rmsMS() <= c.errorMS) {
			t.Errorf("%s is worse than %+v:\n%s", pointNames[c.point], c, &s)
		}
	}
}

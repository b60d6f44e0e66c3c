// Package clean takes motion artifact out of single beats, before their waves
// are measured. All its methods lean on the person's earlier beats, so they may hide
// some of what truly changes from one beat to the next, and none may feed HRV or
// an alert.
package clean

import (
	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/internal/ecg/movement"
	"github.com/seatecg/seatecg/internal/ecg/waves"
)

const (
	// learnBeats is the number of beats that pass as they are while a cycle is learned.
	learnBeats = 4
	// staleS is the time without beats after which the person may lie otherwise.
	staleS = 10

	// The memories, in beats, of the recurrent filter and of the mean beat of PCA.
	recurrentBeats, meanBeats = 8, 32
)

// A Cleaner cleans the normal beats of one recording.
type Cleaner struct {
	// cycle follows the beats by least mean squares, with a step of 1/memory.
	cycle        [waves.Len]float64
	memory, seen int
	lastT        float64

	classes     []Class // none in the recurrent filter
	trial, best [waves.Len]float64
}

// NewRecurrent returns the adaptive recurrent filter. Its weights are one cardiac
// cycle, updated once a beat, and they are also its output.
func NewRecurrent() *Cleaner { return &Cleaner{memory: recurrentBeats} }

// NewPCA returns the cleaner of Pawar, Chaudhuri and Duttagupta, "Analysis of
// Ambulatory ECG Signal". A beat p becomes p − EEᵀ(p − q), by the class whose
// eigenvectors E leave the least. The paper fits q and E to labelled beats of each
// person. Here q is the running mean beat and E comes from noise alone, so that a
// passenger needs no labels; and beats are not warped.
func NewPCA(classes []Class) *Cleaner { return &Cleaner{memory: meanBeats, classes: classes} }

// Reset forgets the beats so far.
func (c *Cleaner) Reset() { c.seen = 0 }

// Clean replaces the samples of the next normal beat, and marks it. It leaves
// alone a beat that is cut short, and the first few after a pause.
func (c *Cleaner) Clean(b *waves.Beat) {
	if b.From > 0 || b.To < waves.Len {
		c.Reset()
		return
	}
	if b.T-c.lastT > staleS {
		c.Reset()
	}
	c.seen, c.lastT = c.seen+1, b.T
	offset := floats.Sum(b.Samples[:]) / waves.Len
	step := 1 / float64(min(c.seen, c.memory))
	for i, v := range &b.Samples {
		c.cycle[i] += step * (v - offset - c.cycle[i])
	}
	if c.seen <= learnBeats {
		return
	}
	if len(c.classes) == 0 {
		b.Samples = c.cycle
	} else {
		floats.AddConst(-offset, b.Samples[:])
		c.project(b)
	}
	b.Cleaned = true
}

func (c *Cleaner) project(b *waves.Beat) {
	var least float64
	for i, class := range c.classes {
		left := movement.Subspace{Mean: c.cycle[:], Vectors: class.Vectors}.Clean(c.trial[:], b.Samples[:])
		if i == 0 || left < least {
			least, c.best = left, c.trial
		}
	}
	b.Samples = c.best
}

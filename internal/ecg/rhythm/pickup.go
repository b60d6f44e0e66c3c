package rhythm

import (
	"math"
	"slices"
)

const (
	// pickupFrames is the stretch in which pickup is measured.
	pickupFrames = 10
	// Pickup has changed when it has risen or fallen by these factors. It rises when
	// the coupling gets worse, and falls when the amplifier is deaf.
	pickupRise, pickupFall = 2, 4
	// A mean over many seconds is steadier, so settledRise is enough. A slump gives 1.5.
	settledRise = 1.6
	// faintPickup of the usual beat's height is too little to tell anything by.
	faintPickup = 0.002
	// ventricularHum of their height is what sharp waves add to the hum themselves.
	ventricularHum = 0.02
)

// A pickup is the amplitude of something that a lead hears beside the heart: hum
// or hiss. The heart adds to both, and that share goes when it stops. So a fall
// is measured from the least that was heard between beats.
type pickup struct{ typical, least float64 }

func (p *pickup) follow(heard pickup, rate float64) {
	p.typical += rate * (heard.typical - p.typical)
	p.least += rate * (heard.least - p.least)
}

// pickupOf measures the last of the frames, of which there must be one.
func pickupOf(frames []frame) (hum, hiss pickup) {
	var hums, hissOctaves [pickupFrames]float64
	n := min(len(frames), pickupFrames)
	for i := range n {
		f := &frames[len(frames)-1-i]
		hums[i], hissOctaves[i] = f.hum, f.typical[0]
	}
	slices.Sort(hums[:n])
	slices.Sort(hissOctaves[:n])
	middle := (n - 1) / 2
	return pickup{hums[middle], hums[0]}, pickup{math.Exp2(hissOctaves[middle] / 2), math.Exp2(hissOctaves[0] / 2)}
}

// pickupChanged reports whether the hum or the hiss of a quiet stretch is other than usual.
func (l *lead) pickupChanged(frames []frame) bool {
	hum, hiss := pickupOf(frames)
	return l.differs(hum.typical, l.usual.hum, pickupRise, 0) || l.differs(hiss.typical, l.usual.hiss, pickupRise, 0)
}

// humChanged reports whether the hum under the latest waves is other than usual.
func (l *lead) humChanged() bool {
	frames := l.trace.last(pickupFrames)
	hum, _ := pickupOf(frames)
	return l.differs(hum.typical, l.usual.hum, pickupRise, ventricularHum*widest(frames).height)
}

// recoupled reports whether the hum has settled at another level than the usual.
func (l *lead) recoupled() bool { return l.differs(l.trace.settledHum, l.usual.hum, settledRise, 0) }

// differs compares an amplitude with the usual one. All that is under floor is alike.
func (l *lead) differs(now float64, usual pickup, rise, floor float64) bool {
	audible := func(amplitude float64) float64 { return max(amplitude, floor) + faintPickup*l.usual.height }
	rose := audible(now) > rise*audible(usual.typical)
	fell := audible(usual.least) > pickupFall*audible(now)
	return l.usual.known() && (rose || fell)
}

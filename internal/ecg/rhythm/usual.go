package rhythm

import (
	"math"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/num/dsp"
)

// usualBeats is about how many trusted beats the usual values rest on. They must
// lag behind a fade or a creep that takes half a minute.
const usualBeats = 24

// pickupBeats is about how many beats lie in pickupFrames.
const pickupBeats = 3

// usual is what a lead has been like in this sitting, while its beats were trusted.
type usual struct {
	beats    float64 // learned from, up to usualBeats
	height   float64 // of the QRS complex
	size     size    // of the frames that hold it
	rrS      float64
	baseline float64
	// sway is how far the baseline moves between beats, from lastBaseline.
	sway, lastBaseline float64
	hum, hiss          pickup
	unheard            float64 // beats since those were measured
}

func (u *usual) known() bool { return u.beats > 0 }

// restingSwing is the furthest that the baseline moves while the amplifier is at rest.
func (u *usual) restingSwing() float64 { return 0.7*u.size.height + 2*u.sway }

// settle takes the baseline at which the beats came back after a disturbance as the usual one.
func (u *usual) settle(b *beat, t *trace) {
	if frames := t.between(b.T-margin, b.T+margin); len(frames) > 0 {
		u.baseline, u.lastBaseline = frames[0].baseline, frames[0].baseline
	}
}

func (u *usual) learn(b *beat, t *trace) {
	u.beats = min(u.beats+1, usualBeats)
	follow := func(old *float64, v float64) {
		if u.beats > 1 {
			v = dsp.Clamp(v, *old/2, *old*2) // so that one odd beat counts for little
		}
		*old += (v - *old) / u.beats
	}
	follow(&u.height, b.Height)
	follow(&u.size.sharp, b.size.sharp)
	follow(&u.size.height, b.size.height)
	u.rrS += (b.rrS - u.rrS) / min(u.beats, 4) // the rate changes faster than the coupling

	frames := t.between(b.T-pickupFrames*condition.FrameS, b.T)
	if len(frames) == 0 {
		return
	}
	// Once it is known, pickup is measured only in stretches that do not overlap.
	if u.unheard++; u.beats < usualBeats || u.unheard >= pickupBeats {
		hum, hiss := pickupOf(frames)
		u.hum.follow(hum, u.unheard/u.beats)
		u.hiss.follow(hiss, u.unheard/u.beats)
		u.unheard = 0
	}

	baseline := frames[len(frames)-1].baseline
	if u.beats > 1 {
		u.sway += (math.Abs(baseline-u.lastBaseline) - u.sway) / u.beats
	}
	u.baseline += (baseline - u.baseline) / u.beats
	u.lastBaseline = baseline
}

package passenger

import "math"

// hum is what the electrodes pick up from the aircraft's 400 Hz supply and
// from the seat's power outlet. Nothing filters it before it is sampled, so
// the former folds down to wherever the sample rate puts it.
type hum struct {
	aircraftHz, aircraftMV float64
	outletHz, outletMV     float64
	pickup, outletLoad     float64
}

func newHum(r random) hum {
	return hum{
		aircraftHz: r.between(398, 402), aircraftMV: r.scale(0.008, 0.03),
		outletHz: 55 + 5*r.sign() + r.between(-0.1, 0.1), outletMV: r.scale(0.008, 0.03),
		outletLoad: 1,
	}
}

func (h *hum) tick(a Activity, pickup float64) {
	load := 1.0
	if a == Work { // on a laptop that is plugged in
		load = 3
	}
	h.pickup, h.outletLoad = pickup, approach(h.outletLoad, load, 1)
}

func (h *hum) at(t float64) float64 {
	return h.pickup * (h.aircraftMV*tone(h.aircraftHz*t) + h.outletLoad*h.outletMV*tone(h.outletHz*t))
}

func tone(cycles float64) float64 { return math.Sin(2 * math.Pi * (cycles - math.Floor(cycles))) }

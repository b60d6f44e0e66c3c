package condition

import (
	"math"
	"testing"
)

func TestHumIsMeasuredBesideTheECG(t *testing.T) {
	for _, c := range []struct{ rateHz, hz, want float64 }{
		{500, 50, 0.1}, {360, 60, 0.1}, {250, 400, 0.1}, {1000, 401, 0.1},
		{500, 10, 0}, {500, 150, 0},
		{400, 400, 0}, // sampled at its own rate, it is an offset
	} {
		frame := make([]float64, int(FrameS*c.rateHz))
		for i := range frame {
			frame[i] = 300 + 0.1*math.Sin(2*math.Pi*c.hz*float64(i)/c.rateHz+1)
		}
		if got := newHumMeter(c.rateHz).measure(frame); math.Abs(got-c.want) > 0.005 {
			t.Errorf("%+v: got %.4f", c, got)
		}
	}
}

package lifesigns_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/frontend"
	"github.com/seatecg/seatecg/internal/ecg/lifesigns"
)

const readingS = 0.04

// A chair turns a load and a movement of the chest into four forces.
type chair struct {
	restN, swing [4]float64
	noiseN       float64
	creepPerS    float64
	convert      func(forceN float64) float64
}

func plainChair() chair {
	return chair{restN: [4]float64{8, 12, 6, 10}, swing: [4]float64{0.01, 0.015, 0.012, 0.008}, noiseN: 0.005}
}

// A sitting is what a body said of some minutes on a chair.
type sitting struct {
	*lifesigns.Body
	signs []lifesigns.Signs // by frame
	rates []lifesigns.Rate
}

func (s *sitting) at(t float64) lifesigns.Signs { return s.signs[int(t/0.2)] }

func (c chair) sit(seconds float64, load, chest func(t float64) float64) *sitting {
	s, rng := &sitting{}, rand.New(rand.NewPCG(1, 2))
	s.Body = lifesigns.New(func(r lifesigns.Rate) { s.rates = append(s.rates, r) })
	for frame := range int(seconds / 0.2) {
		var p frontend.Pressure
		for i := range p.ForceN {
			t := float64(frame*frontend.PressureParts+i) * readingS
			p.Known, p.Contact = !math.IsNaN(load(t)), load(t) > 0.1
			for k, restN := range c.restN {
				forceN := max(0, restN*load(t)*(1+c.swing[k]*chest(t)+c.creepPerS*t)+c.noiseN*rng.NormFloat64())
				if c.convert != nil {
					forceN = c.convert(forceN)
				}
				p.ForceN[i][k] = forceN
			}
		}
		s.signs = append(s.signs, *s.Push(&p))
	}
	s.Close()
	return s
}

func steady(float64) float64 { return 1 }

func breathing(perMin, untilS float64) func(float64) float64 {
	return func(t float64) float64 { return math.Sin(2 * math.Pi * perMin / 60 * min(t, untilS)) }
}

// converter gives a force sensor in a divider, read with that many steps.
func converter(steps float64) func(float64) float64 {
	return func(forceN float64) float64 {
		share := math.Round(steps*forceN/(forceN+1)) / steps
		return share / (1 - share)
	}
}

func TestBreathingIsFoundAndItsEndToo(t *testing.T) {
	for name, change := range map[string]func(*chair){
		"even":                    func(*chair) {},
		"one sensor carries all":  func(c *chair) { c.restN = [4]float64{0, 18, 0.3, 0} },
		"swings that cancel":      func(c *chair) { c.restN, c.swing = [4]float64{9, 9, 9, 9}, [4]float64{0.01, -0.01, 0.01, -0.01} },
		"noisy":                   func(c *chair) { c.noiseN = 0.04 },
		"creeping":                func(c *chair) { c.creepPerS = 0.001 },
		"12 bits and no noise":    func(c *chair) { c.convert, c.noiseN = converter(4096), 0 },
		"12 bits, heavy":          func(c *chair) { c.convert, c.restN = converter(4096), [4]float64{19, 17, 20, 16} },
		"the 16-bit converter":    func(c *chair) { c.convert = converter(26400) },
		"shallow, at a third":     func(c *chair) { c.swing = [4]float64{0.003, 0.005, 0.004, 0.003} },
		"with the opposite sign":  func(c *chair) { c.swing = [4]float64{-0.01, -0.015, -0.012, -0.008} },
		"one sensor that is dead": func(c *chair) { c.swing[1] = 0 },
	} {
		for _, perMin := range []float64{7, 15, 30} {
			c := plainChair()
			change(&c)
			s := c.sit(200, steady, breathing(perMin, 120))
			var coveredS float64
			for _, r := range s.rates {
				coveredS += r.EndS - r.StartS
				if math.Abs(r.PerMin/perMin-1) > 0.06 || r.EndS-r.StartS > 30 {
					t.Errorf("%s at %g a minute: got %+v", name, perMin, r)
				}
			}
			if before, after := s.at(119).Breathing, s.at(150).Breathing; coveredS < 70 || before != lifesigns.Regular || after != lifesigns.Stopped {
				t.Errorf("%s at %g a minute: rates for %.0f s, and the state %d, then %d", name, perMin, coveredS, before, after)
			}
		}
	}
}

func TestWhatCountsAsCeased(t *testing.T) {
	// The chest stops at 60 s. Its last fall was seen about 2.3 s before.
	then := func(after func(sinceS float64) float64) func(float64) float64 {
		return func(t float64) float64 { return breathing(15, 60)(t) + after(max(t-60, 0)) }
	}
	gasping := func(everyS float64) func(float64) float64 {
		return then(func(s float64) float64 { return 3 * math.Exp(-math.Pow((math.Mod(s, everyS)-everyS+2)/0.35, 2)) })
	}
	nothing := func(float64) float64 { return 0 }
	for _, c := range []struct {
		name  string
		chest func(float64) float64
		atS   float64
		want  lifesigns.Breathing
	}{
		{"22 s without a breath", then(nothing), 79.7, lifesigns.Unclear},
		{"26 s without a breath", then(nothing), 83.7, lifesigns.Stopped},
		{"gasps every 15 s", gasping(15), 110, lifesigns.Gasping},
		{"gasps every 9 s", gasping(9), 110, lifesigns.Gasping},
		{"slow breaths, every 9 s", then(breathing(60.0/9, 200)), 110, lifesigns.Regular},
		{"breaths a ninth as deep", then(func(s float64) float64 { return breathing(15, 200)(s) / 9 }), 110, lifesigns.Regular},
		{"breaths a twentieth as deep", then(func(s float64) float64 { return breathing(15, 200)(s) / 20 }), 110, lifesigns.Stopped},
		{"a bag", nothing, 110, lifesigns.NeverSeen},
		{"four breaths, which is not yet clear", breathing(15, 16), 110, lifesigns.NeverSeen},
		{"eight breaths", breathing(15, 32), 110, lifesigns.Stopped},
	} {
		if got := plainChair().sit(120, steady, c.chest).at(c.atS).Breathing; got != c.want {
			t.Errorf("%s: the state is %d, want %d", c.name, got, c.want)
		}
	}
}

func TestNoiseThatCouldHideBreathsIsNoApnoea(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	rattling := func(t float64) float64 {
		if t < 60 {
			return 1
		}
		return 1 + 0.02*rng.NormFloat64()
	}
	for _, signs := range plainChair().sit(200, rattling, breathing(15, 200)).signs {
		if signs.Breathing.Ceased() {
			t.Fatal("breathing ceased")
		}
	}
}

func TestWhenASittingEnds(t *testing.T) {
	for _, c := range []struct {
		awayS, load float64
		ends        bool
		// want is the state 35 s after a load that does not breathe came back.
		want lifesigns.Breathing
	}{
		{35, 1, false, lifesigns.Stopped},
		{45, 1, false, lifesigns.NeverSeen},
		{115, 1, false, lifesigns.NeverSeen},
		{125, 1, true, lifesigns.NeverSeen},
		{10, 2, false, lifesigns.Stopped},
		{10, 2.4, true, lifesigns.NeverSeen},
		{10, 0.5, false, lifesigns.Stopped},
		{10, 0.4, true, lifesigns.NeverSeen},
	} {
		s := plainChair().sit(240, func(t float64) float64 {
			switch {
			case t < 60:
				return 1
			case t < 60+c.awayS:
				return 0
			}
			return c.load
		}, breathing(15, 60))
		ended := false
		for _, signs := range s.signs {
			ended = ended || signs.NewSitting
		}
		if after := s.at(95 + c.awayS); ended != c.ends || after.Breathing != c.want || !after.Returned || s.at(65).Stance != lifesigns.Away {
			t.Errorf("%+v: ended %t, then %+v", c, ended, after)
		}
	}
}

func TestStance(t *testing.T) {
	for _, c := range []struct {
		name    string
		load    func(t float64) float64
		want    lifesigns.Stance
		shifted bool
	}{
		{"at rest", steady, lifesigns.Still, false},
		{"sinking by 4 % a second", func(t float64) float64 { return math.Exp(-0.04 * t) }, lifesigns.Still, false},
		{"sinking by 8 % a second", func(t float64) float64 { return math.Exp(-0.08 * t) }, lifesigns.Still, true},
		{"pressed by 13 % a second", func(t float64) float64 { return math.Exp(0.13 * t) }, lifesigns.Still, true},
		{"pressed by 18 % a second", func(t float64) float64 { return math.Exp(0.18 * t) }, lifesigns.Turbulence, true},
		{"a reading lost now and then", func(t float64) float64 { return 1 + 0*math.Sqrt(math.Abs(t-9.7)-0.3) }, lifesigns.Still, false},
		{"readings lost for good", func(t float64) float64 { return 1 + 0*math.Sqrt(8-t) }, lifesigns.Unknown, false},
	} {
		if got := plainChair().sit(11, c.load, breathing(15, 11)).at(9.8); got.Stance != c.want || got.Shifted != c.shifted {
			t.Errorf("%s: got %+v", c.name, got)
		}
	}
}

func TestShakesWith(t *testing.T) {
	tremor := func(t float64) float64 { return math.Sin(2 * math.Pi * 5 * t) }
	for _, c := range []struct {
		name  string
		force func(t float64) float64
		want  bool
	}{
		{"in step", func(t float64) float64 { return 0.01 * tremor(t) }, true},
		{"in step, but later", func(t float64) float64 { return 0.01 * tremor(t-0.07) }, true},
		{"in step, but as faint as a heart's recoil", func(t float64) float64 { return 0.002 * tremor(t) }, false},
		{"at a rate of its own", func(t float64) float64 { return 0.01 * tremor(1.3*t) }, false},
	} {
		s := plainChair().sit(10, func(t float64) float64 { return 1 + c.force(t) }, breathing(15, 10))
		ecg := make([]float64, 400)
		for i := range ecg {
			ecg[i] = tremor(6.8 + float64(i)/125)
		}
		if got := s.ShakesWith(ecg); got != c.want {
			t.Errorf("%s: got %t", c.name, got)
		}
	}
}

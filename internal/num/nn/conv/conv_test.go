package conv

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

var small = Shape{Positions: 16, Channels: 4, Layers: []Layer{
	{Taps: 5, Channels: 16},
	{Taps: 4, Channels: 16, Halve: true},
	{Taps: 3, Channels: 16, Double: true, Plus: 1},
	{Taps: 3, Channels: 16},
}}

func random(seed uint64, n int) []float32 {
	rng, x := rand.New(rand.NewPCG(seed, 0)), make([]float32, n)
	for i := range x {
		x[i] = float32(rng.NormFloat64())
	}
	return x
}

func TestProductsAgreeWithTheDefinition(t *testing.T) {
	const rows, depth, width, cStep, aRowStep, aColStep = 8, 131, 32, 36, 3, 2
	a, b := random(1, rows*aRowStep+depth*aColStep), random(2, depth*width)
	rectifyPortably(a[:len(a)/2])
	products := map[string]func(c, a matrix, b []float32, rows, depth, width int){"portable": multiplyPortably, "chosen": multiply}
	for name, product := range products {
		got, want := random(3, rows*cStep), random(3, rows*cStep)
		product(matrix{got, cStep, 1}, matrix{a, aRowStep, aColStep}, b, rows, depth, width)
		for at := range want {
			for k := 0; k < depth && at%cStep < width; k++ {
				want[at] += a[at/cStep*aRowStep+k*aColStep] * b[k*width+at%cStep]
			}
			if math.Abs(float64(got[at]-want[at])) > 1e-4 {
				t.Fatalf("%s: value %d is %g, want %g", name, at, got[at], want[at])
			}
		}
	}
}

func TestRectifyingLeavesWhatIsPositiveOrBeyond(t *testing.T) {
	const size = tileRows * tileCols
	for name, rectify := range map[string]func([]float32){"portable": rectifyPortably, "chosen": rectify} {
		got := random(1, 2*size)
		rectify(got[:size])
		for at, want := range random(1, 2*size) {
			if at < size && want < 0 {
				want = 0
			}
			if got[at] != want {
				t.Fatalf("%s: value %d is %g, want %g", name, at, got[at], want)
			}
		}
	}
}

// linear teaches a loss that is a weighted sum of the outputs.
type linear struct{ input, weights []float32 }

func (l linear) Ask(input []float32)           { copy(input, l.input) }
func (l linear) Correct(gradient, _ []float32) { copy(gradient, l.weights) }

func TestGradientAgreesWithFiniteDifferences(t *testing.T) {
	net, teacher := New(small, 1), linear{random(4, 16*4), random(5, 16*16)}
	trainer := newTrainer(net)
	trainer.transpose()
	trainer.accumulate(teacher)
	lossAt := func(i int, weight float32) (sum float64) {
		net.weights[i] = weight
		for j, v := range trainer.Run() {
			sum += float64(v) * float64(teacher.weights[j])
		}
		return sum
	}
	const step = 1e-3
	for i, w := range net.weights {
		above, below, at := lossAt(i, w+step), lossAt(i, w-step), lossAt(i, w)
		// Where a rectifier turns within the step, the slopes on the two sides differ.
		left, right := (at-below)/step, (above-at)/step
		if got := float64(trainer.gradient[i]); got < min(left, right)-0.03 || got > max(left, right)+0.03 {
			t.Fatalf("weight %d has gradient %g, want from %g to %g", i, got, left, right)
		}
	}
}

// echo teaches the first output to repeat the first input of two positions before.
type echo struct {
	input   []float32
	asked   uint64
	squares float64 // of the last answer's errors
}

func (e *echo) Ask(input []float32) {
	e.asked++
	e.input = random(e.asked, len(input))
	copy(input, e.input)
}

func (e *echo) Correct(gradient, answer []float32) {
	e.squares = 0
	for i := 2; i < 16; i++ {
		miss := answer[16*i] - e.input[4*(i-2)]
		gradient[16*i], e.squares = miss, e.squares+float64(miss*miss)
	}
}

func TestFittedNetSurvivesEncoding(t *testing.T) {
	net, teacher := New(small, 1), &echo{}
	net.Fit(teacher, 8000)
	text, err := net.Encode("noise")
	if err != nil {
		t.Fatal(err)
	}
	if net, err = Decode(text, small); err != nil {
		t.Fatal(err)
	}
	r := net.NewRunner()
	teacher.Ask(r.Input())
	if teacher.Correct(make([]float32, 16*16), r.Run()); !(teacher.squares < 0.7) {
		t.Errorf("the squared errors add up to %g, where silence would give about 14", teacher.squares)
	}
	if _, err := Decode(text, Shape{16, 4, small.Layers[:2]}); err == nil || !strings.Contains(err.Error(), "fit it again") {
		t.Errorf("a net of another shape gives %v", err)
	}
}

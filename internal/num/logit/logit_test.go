package logit

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

// decoyed returns an outcome that depends on columns 1, 2 and, weakly, 3.
// Column 0 is a noisy sum of 1 and 2, and column 4 is noise.
//
// The expected values for it come from SciPy's Nelder-Mead search on the same
// numbers, which the MINSTD generator makes easy to repeat.
func decoyed() Data {
	state := uint64(1)
	uniform := func() float64 {
		state = state * 48271 % math.MaxInt32
		return float64(state)/math.MaxInt32 - 0.5
	}
	data := Data{Cols: 5}
	for range 1500 {
		a, b, c, e, f := uniform(), uniform(), uniform(), uniform(), uniform()
		data.X = append(data.X, float32(a+b+c/2), float32(100+10*a), float32(b/1000), float32(e), float32(f))
		data.Y = append(data.Y, uniform()+0.5 < 1/(1+math.Exp(-(1+4*a+4*b-e))))
	}
	return data
}

func TestFitColumns(t *testing.T) {
	// The weighted rows are a two-by-two table, whose fit is its log odds.
	table := Data{Cols: 1, X: []float32{0, 0, 2, 2, 9}, Y: []bool{true, false, true, false, true}, W: []float32{10, 30, 40, 20, 0}}
	for _, tc := range []struct {
		name  string
		data  Data
		ridge float64
		want  Fit
	}{
		{"plain", decoyed(), 0, Fit{[]int{1, 2, 3}, []float64{0.36718804, 4179.7452, -0.90128200}, -35.713465}},
		{"ridge", decoyed(), 50, Fit{[]int{1, 2, 3}, []float64{0.27246632, 3138.5284, -0.67347664}, -26.374511}},
		{"weights", table, 0, Fit{[]int{0}, []float64{math.Log(6) / 2}, math.Log(1.0 / 3)}},
		{"no column", table, 0, Fit{}},
	} {
		t.Run(tc.name, func(t *testing.T) {
			got, err := fitColumns(tc.data, tc.want.Cols, tc.ridge)
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(tc.want, got, cmpopts.EquateApprox(1e-5, 1e-9)); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestPredict(t *testing.T) {
	fit := Fit{Cols: []int{2, 0}, Weights: []float64{math.Log(2), math.Log(3)}, Intercept: -math.Log(4)}
	if got := fit.predict([]float32{1, 99, 2}); math.Abs(got-0.75) > 1e-12 {
		t.Errorf("odds of 3 to 1 give %g, want 0.75", got)
	}
}

func TestStepwise(t *testing.T) {
	// Column 0 enters first, and has a likelihood ratio of 0.55 (p = 0.457) beside
	// 1 and 2. The score test of column 3 beside 1 and 2 has p = 1.0966e-4.
	for _, tc := range []struct {
		name string
		opts Options
		want []int
	}{
		{"the decoy leaves", Options{}, []int{2, 1, 3}},
		{"just enters", Options{EnterP: 1.098e-4}, []int{2, 1, 3}},
		{"just stays out", Options{EnterP: 1.095e-4}, []int{2, 1}},
		{"just leaves", Options{EnterP: 1e-4, RemoveP: 0.456}, []int{2, 1}},
		{"just stays", Options{EnterP: 1e-4, RemoveP: 0.458}, []int{0, 2, 1}},
		{"limit", Options{MaxFeatures: 2}, []int{0, 2}},
		{"candidates", Options{Candidates: []int{4, 3}}, []int{3}},
		{"only noise", Options{Candidates: []int{4}}, nil},
	} {
		t.Run(tc.name, func(t *testing.T) {
			got, err := Stepwise(decoyed(), tc.opts)
			if err != nil {
				t.Fatal(err)
			}
			want, err := fitColumns(decoyed(), tc.want, 0)
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-5, 0)); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestConstantAndCollinearColumns(t *testing.T) {
	plain := decoyed()
	data := Data{Cols: 5, Y: plain.Y}
	for row := range slices.Chunk(plain.X, plain.Cols) {
		data.X = append(data.X, 0.1, row[1], row[2], row[1], row[1]+1e4*row[2])
	}
	want, err := fitColumns(plain, []int{1, 2}, 0)
	if err != nil {
		t.Fatal(err)
	}
	got, err := fitColumns(data, []int{0, 1, 2, 3, 4}, 0)
	if err != nil {
		t.Fatal(err)
	}
	if got.Weights[0] != 0 {
		t.Errorf("the constant has the weight %g", got.Weights[0])
	}
	for i := range data.Y {
		if p, q := got.predict(data.X[5*i:]), want.predict(plain.X[5*i:]); math.IsNaN(p) || math.Abs(p-q) > 1e-3 {
			t.Fatalf("row %d: %g, but %g without the redundant columns", i, p, q)
		}
	}
	for _, ridge := range []float64{0, 200} {
		got, err := Stepwise(data, Options{EnterP: 1, Ridge: ridge})
		if err != nil || len(got.Cols) != 2 || slices.Contains(got.Cols, 0) {
			t.Errorf("ridge %g: chose %v, %v; want two columns that vary", ridge, got.Cols, err)
		}
	}
}

func TestSeparableData(t *testing.T) {
	data := decoyed()
	for i := range data.Y {
		data.Y[i] = data.X[5*i+3] > data.X[5*i+4]
	}
	fit, err := Stepwise(data, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(slices.Sorted(slices.Values(fit.Cols)), []int{3, 4}) {
		t.Errorf("chose %v, want 3 and 4", fit.Cols)
	}
	for i, y := range data.Y {
		if p := fit.predict(data.X[5*i:]); math.IsNaN(p) || (p > 0.5) != y {
			t.Fatalf("row %d is %t, and gets %g", i, y, p)
		}
	}
}

func TestBadInput(t *testing.T) {
	for want, spoil := range map[string]func(*Data, *Options){
		"do not make 1500 rows":  func(d *Data, _ *Options) { d.X = d.X[1:] },
		"1 weights for 1500":     func(d *Data, _ *Options) { d.W = []float32{1} },
		"has the weight -1":      func(d *Data, _ *Options) { d.W = slices.Repeat([]float32{-1}, 1500) },
		"row 1, column 2 is NaN": func(d *Data, _ *Options) { d.X[7] = float32(math.NaN()) },
		"both outcomes":          func(d *Data, _ *Options) { clear(d.Y) },
		"no column 5":            func(_ *Data, o *Options) { o.Candidates = []int{5} },
		"ridge is -1":            func(_ *Data, o *Options) { o.Ridge = -1 },
		"RemoveP 0.01":           func(_ *Data, o *Options) { o.RemoveP = 0.01 },
		"MaxFeatures is -1":      func(_ *Data, o *Options) { o.MaxFeatures = -1 },
	} {
		data, opts := decoyed(), Options{}
		spoil(&data, &opts)
		if _, err := Stepwise(data, opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func BenchmarkStepwise(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 2))
	data := Data{Cols: 90}
	for range 300_000 {
		common, logOdds := rng.NormFloat64(), 0.0
		for col := range data.Cols {
			x := common + rng.NormFloat64()
			data.X = append(data.X, float32(x))
			logOdds += x * float64(col%3-1) / float64(1+col/6)
		}
		data.Y = append(data.Y, rng.Float64() < 1/(1+math.Exp(-logOdds)))
	}
	for b.Loop() {
		if fit, err := Stepwise(data, Options{MaxFeatures: 40}); err != nil || len(fit.Cols) != 40 {
			b.Fatal(fit.Cols, err)
		}
	}
}

package crew

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// FuzzSamples holds the reader of samples to what encoding/json makes of the same text.
func FuzzSamples(f *testing.F) {
	for _, seed := range []string{
		"[0,-0,1,-1,0.001,-12.345,8388607,0.034482758]", "[]", "[ ]", "null", "[1, 2]", "[1e-7,2E3]", "[null,1]",
		"[9007199254740991,9007199254740993]", "[123456789012345678901234567890]", "[-0.00000000000000000000001]",
		"[1e39]", "[[1],2]", `["1"]`, `"1,2]"`, "12", "[1,]", "[1.2.3]", "[1-2]", "[01]", "[1]]",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, samples string) {
		payload := []byte(`{"strip":{"samples":` + samples + `}}`)
		var got, want Alert
		err, wantErr := unmarshalJSON(payload, &got), json.Unmarshal(payload, &want)
		if (err == nil) != (wantErr == nil) {
			t.Fatalf("error %v, want %v", err, wantErr)
		}
		// Rounding twice can move a number that is written with more digits than a float32 has.
		near := func(a, b float32) bool { return math.Nextafter32(a, b) == b }
		if err == nil && want.Strip != nil && !slices.EqualFunc(got.Strip.Samples, want.Strip.Samples, near) {
			t.Errorf("got %v, want %v", got.Strip.Samples, want.Strip.Samples)
		}
	})
}

func TestSamplesCrossTheWireExactly(t *testing.T) {
	noise := rand.New(rand.NewPCG(1, 2))
	want := make([]float32, 20_000)
	for i := range want {
		want[i] = float32((1 + noise.Float64()) * math.Pow(-10, float64(i%11-4)))
	}
	text, err := json.Marshal(want)
	if got, ok := plainDecimals(text); err != nil || !ok || !slices.Equal(got, want) {
		t.Errorf("the samples differ; read %t, error %v", ok, err)
	}
}

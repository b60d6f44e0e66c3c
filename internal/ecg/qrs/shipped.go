package qrs

import (
	_ "embed"
	"sync"

	"github.com/seatecg/seatecg/internal/num/nn"
)

// ScoreBy returns the scorer that asks a net.
func ScoreBy(net *nn.Net) Scorer {
	packed := net.Pack()
	return func(_ float64, features []float32) float64 { return packed.LogOdds(features) }
}

//go:embed model.json
var modelJSON []byte

var shippedScorer = sync.OnceValue(func() Scorer { return ScoreBy(nn.MustDecode(modelJSON, Features)) })

package qrs

import (
	_ "embed"
	"fmt"
	"hash/crc32"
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

//go:embed hindsight.json
var hindsightJSON []byte

// revision is raised by hand when a change of the code, and not of the net, moves
// what a Mark says of a beat.
const revision = 2

// Fingerprint tells this detector from any other, for the models that rest on it.
func Fingerprint() string {
	return fmt.Sprintf("detector %d-%08x", revision, crc32.ChecksumIEEE(modelJSON))
}

// Shipped returns the scorer of a detector that hears its signal for the first time.
func Shipped() Scorer { return shippedScorer() }

var shippedScorer, hindsightScorer = decodeOnce(modelJSON), decodeOnce(hindsightJSON)

func decodeOnce(model []byte) func() Scorer {
	return sync.OnceValue(func() Scorer { return ScoreBy(nn.MustDecode(model, Features)) })
}

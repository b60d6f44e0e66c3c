package qrs

import (
	_ "embed"
	"encoding/json"
	"errors"
	"sync"

	"github.com/seatecg/seatecg/internal/nn"
)

// A Model is the net that scores candidates, with where it came from.
type Model struct {
	FittedOn string  `json:"fitted_on"`
	Net      *nn.Net `json:"net"`
}

// Scorer returns the model's scorer.
func (m Model) Scorer() Scorer {
	return func(_ float64, features []float32) float64 { return m.Net.LogOdds(features) }
}

//go:embed model.json
var modelJSON []byte

var shippedScorer = sync.OnceValue(func() Scorer {
	m := Model{Net: &nn.Net{}}
	if err := errors.Join(json.Unmarshal(modelJSON, &m), m.Net.Check(Features)); err != nil {
		panic("qrs: the embedded model does not fit this build: " + err.Error())
	}
	return m.Scorer()
})

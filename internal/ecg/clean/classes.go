package clean

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/internal/ecg/movement"
	"github.com/seatecg/seatecg/internal/ecg/waves"
)

// A Class is one kind of artifact, as the directions in which it pushes a beat.
type Class struct {
	Name    string      `json:"name"`
	Vectors [][]float64 `json:"vectors"`
}

// A Model is the content of classes.json.
type Model struct {
	FittedOn string  `json:"fitted_on"`
	Classes  []Class `json:"classes"`
}

// FitClass fits a class to artifact alone, which is sampled at waves.RateHz.
func FitClass(name string, noise []float64) (Class, error) {
	var pieces [][]float64
	for ; len(noise) >= waves.Len; noise = noise[waves.Len/4:] {
		piece := append([]float64(nil), noise[:waves.Len]...)
		floats.AddConst(-floats.Sum(piece)/waves.Len, piece)
		pieces = append(pieces, piece)
	}
	s, err := movement.FitSubspace(pieces)
	if err != nil {
		return Class{}, fmt.Errorf("class %s: %w", name, err)
	}
	for _, vector := range s.Vectors {
		for i, v := range vector {
			vector[i] = math.Round(v*1e5) / 1e5 // keeps the file small
		}
	}
	return Class{name, s.Vectors}, nil
}

//go:embed classes.json
var classesJSON []byte

// Shipped returns the classes of electrode motion, muscle noise and baseline wander.
var Shipped = sync.OnceValue(func() []Class {
	var m Model
	if err := json.Unmarshal(classesJSON, &m); err != nil {
		panic(err)
	}
	return m.Classes
})

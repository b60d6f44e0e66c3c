package conv

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
)

const modelVersion = 1

// A model is a net's weights as they are shipped, with where they came from.
type model struct {
	Version  int     `json:"version"`
	FittedOn string  `json:"fitted_on"`
	Unit     float32 `json:"unit"`
	Weights  []byte  `json:"weights"` // little-endian 16-bit multiples of Unit
}

// Encode returns the net as a file to embed.
func (n *Net) Encode(fittedOn string) ([]byte, error) {
	m := model{Version: modelVersion, FittedOn: fittedOn}
	for _, w := range n.weights {
		m.Unit = max(m.Unit, max(w, -w)/math.MaxInt16)
	}
	for _, w := range n.weights {
		m.Weights = binary.LittleEndian.AppendUint16(m.Weights, uint16(int16(math.Round(float64(w/m.Unit))))) //nolint:gosec // two's complement
	}
	text, err := json.Marshal(m)
	return append(text, '\n'), err
}

// Decode returns the net of that shape which Encode wrote.
func Decode(text []byte, shape Shape) (*Net, error) {
	var m model
	if err := json.Unmarshal(text, &m); err != nil {
		return nil, fmt.Errorf("read a net: %w", err)
	}
	n := blank(shape)
	if m.Version != modelVersion || len(m.Weights) != 2*len(n.weights) {
		return nil, fmt.Errorf("the net has version %d and %d weights, not %d and %d; fit it again", m.Version, len(m.Weights)/2, modelVersion, len(n.weights))
	}
	for i := range n.weights {
		n.weights[i] = m.Unit * float32(int16(binary.LittleEndian.Uint16(m.Weights[2*i:]))) //nolint:gosec // two's complement
	}
	return n, nil
}

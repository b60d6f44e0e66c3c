package movement

import (
	"bytes"
	_ "embed"
	"sync"
)

//go:embed seat.json
var seatJSON []byte

// Seat returns the shipped model, which needs pressure. It was fitted on the
// simulator, by internal/lab/cmd/fitmovement.
var Seat = sync.OnceValue(func() *Model {
	m, err := files.Read(bytes.NewReader(seatJSON), decode)
	if err != nil {
		panic("motion: the embedded model does not fit this build: " + err.Error())
	}
	return m
})

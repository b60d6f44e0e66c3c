package appraisal

import (
	"bytes"
	_ "embed"
)

var (
	//go:embed models/seat.json
	seatJSON []byte
	//go:embed models/ecg.json
	ecgJSON []byte
)

// Seat returns the shipped model for an ECG with backrest pressure.
func Seat() *Model { return shipped(seatJSON) }

// ECGOnly returns the shipped model for an ECG alone.
func ECGOnly() *Model { return shipped(ecgJSON) }

func shipped(text []byte) *Model {
	m, err := files.Read(bytes.NewReader(text), decode)
	if err != nil {
		panic("appraisal: an embedded model does not fit this build: " + err.Error())
	}
	return m
}

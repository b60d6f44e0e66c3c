//go:build !amd64

package dsp

const (
	hasAVX2 = false
	noAVX2  = "dsp: no AVX2 on this processor"
)

func rangeAVX2([]float64) (low, high float64)           { panic(noAVX2) }
func slopesAVX2([]float64) (sum, steepest float64)      { panic(noAVX2) }
func combineAVX2(_, _, _ []float64, _ int)              { panic(noAVX2) }
func slideAVX2(_, _, _ []Quad)                          { panic(noAVX2) }
func meanSquaresAVX2(_, _ []Quad, _ int, _ float64)     { panic(noAVX2) }
func extremesAVX2(_, _ *Quad, _ []Quad)                 { panic(noAVX2) }
func dotsAVX2(_, _, _ []float64, _ int, _, _, _ uint64) { panic(noAVX2) }

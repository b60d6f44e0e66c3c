package dsp

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func rangeAVX2(x []float64) (low, high float64)

//go:noescape
func slopesAVX2(x []float64) (sum, steepest float64)

//go:noescape
func combineAVX2(dst, x, weights []float64, step int)

//go:noescape
func slideAVX2(dst, wave, x []Quad)

//go:noescape
func meanSquaresAVX2(dst, x []Quad, n int, scale float64)

//go:noescape
func extremesAVX2(low, high *Quad, x []Quad)

//go:noescape
func dotsAVX2(dst, kernels, x []float64, taps int, phases, place, step uint64)

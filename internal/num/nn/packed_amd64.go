package nn

import "golang.org/x/sys/cpu"

func activate(out *[lanes]float32, group [][lanes]float32, x []float32) {
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		activateAVX2(out, group, x)
	} else {
		activatePortably(out, group, x)
	}
}

//go:noescape
func activateAVX2(out *[lanes]float32, group [][lanes]float32, x []float32)

package conv

import "golang.org/x/sys/cpu"

func init() {
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		addTile, rectify = addTileAVX2, rectifyAVX2
	}
}

//go:noescape
func addTileAVX2(c, a, b []float32, cRowStep, aRowStep, aColStep, bRowStep, depth int)

//go:noescape
func rectifyAVX2(x []float32)

//go:build !amd64

package nn

func activate(out *[lanes]float32, group [][lanes]float32, x []float32) {
	activatePortably(out, group, x)
}

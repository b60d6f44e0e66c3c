package conv

import (
	"math"

	"gonum.org/v1/gonum/blas/gonum"
)

// A matrix is a view of values whose rows may overlap.
type matrix struct {
	values           []float32
	rowStep, colStep int
}

// The product is made in tiles of this size.
const tileRows, tileCols = 4, 16

// A tiler adds to one tile of c the product of its rows of a and its columns of b.
type tiler func(c, a, b []float32, cRowStep, aRowStep, aColStep, bRowStep, depth int)

// These are replaced where the processor has something faster.
var (
	addTile tiler = addTilePortably
	// rectify sets the negative values of whole tiles to zero.
	rectify = rectifyPortably
)

// multiply adds a·b to c, whose columns are adjacent. b is dense, depth by width.
func multiply(c, a matrix, b []float32, rows, depth, width int) {
	// These checks stand for those that assembly does not make.
	_, _, _ = c.values[(rows-1)*c.rowStep+width-1], a.values[(rows-1)*a.rowStep+(depth-1)*a.colStep], b[depth*width-1]
	if rows%tileRows != 0 || width%tileCols != 0 {
		panic("conv: a layer's shape does not divide into tiles")
	}
	for i := 0; i < rows; i += tileRows {
		for j := 0; j < width; j += tileCols {
			addTile(c.values[i*c.rowStep+j:], a.values[i*a.rowStep:], b[j:], c.rowStep, a.rowStep, a.colStep, width, depth)
		}
	}
}

// addTilePortably keeps eight sums at a time, which even 32-bit ARM has registers for.
// Two rows of four need the fewest loads for them.
func addTilePortably(c, a, b []float32, cRowStep, aRowStep, aColStep, bRowStep, depth int) {
	for i := 0; i < tileRows; i += 2 {
		lower := a[(i+1)*aRowStep:]
		upper := a[i*aRowStep:][:len(lower)]
		for j := 0; j < tileCols; j += 4 {
			var s0, s1, s2, s3, t0, t1, t2, t3 float32
			for k, at := 0, j; k < depth*aColStep; k, at = k+aColStep, at+bRowStep {
				u, v, w := upper[k], lower[k], b[at:at+4:at+4]
				s0, t0 = s0+u*w[0], t0+v*w[0]
				s1, t1 = s1+u*w[1], t1+v*w[1]
				s2, t2 = s2+u*w[2], t2+v*w[2]
				s3, t3 = s3+u*w[3], t3+v*w[3]
			}
			s, t := (*[4]float32)(c[i*cRowStep+j:]), (*[4]float32)(c[(i+1)*cRowStep+j:])
			*s = [4]float32{s[0] + s0, s[1] + s1, s[2] + s2, s[3] + s3}
			*t = [4]float32{t[0] + t0, t[1] + t1, t[2] + t2, t[3] + t3}
		}
	}
}

// rectifyPortably works on the bits, since a branch on the sign is mispredicted half the time.
func rectifyPortably(x []float32) {
	for i, v := range x {
		bits := math.Float32bits(v)
		x[i] = math.Float32frombits(bits & (bits>>31 - 1))
	}
}

// add adds x to dst.
func add(dst, x []float32) { gonum.Implementation{}.Saxpy(len(dst), 1, x, 1, dst, 1) }

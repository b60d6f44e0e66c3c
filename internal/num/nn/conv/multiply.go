package conv

import "gonum.org/v1/gonum/blas/gonum"

// A matrix is a view of values whose rows may overlap.
type matrix struct {
	values           []float32
	rowStep, colStep int
}

// The product is made in tiles of this size.
const tileRows, tileCols = 4, 16

// A tiler adds to one tile of c the product of its rows of a and its columns of b.
type tiler func(c, a, b []float32, cRowStep, aRowStep, aColStep, bRowStep, depth int)

// addTile is replaced where the processor has something faster.
var addTile tiler = addTilePortably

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

func addTilePortably(c, a, b []float32, cRowStep, aRowStep, aColStep, bRowStep, depth int) {
	for i := range tileRows {
		for j := 0; j < tileCols; j += 8 {
			var s0, s1, s2, s3, s4, s5, s6, s7 float32
			for k := range depth {
				v, w := a[i*aRowStep+k*aColStep], (*[8]float32)(b[k*bRowStep+j:])
				s0, s1, s2, s3 = s0+v*w[0], s1+v*w[1], s2+v*w[2], s3+v*w[3]
				s4, s5, s6, s7 = s4+v*w[4], s5+v*w[5], s6+v*w[6], s7+v*w[7]
			}
			for n, sum := range [...]float32{s0, s1, s2, s3, s4, s5, s6, s7} {
				c[i*cRowStep+j+n] += sum
			}
		}
	}
}

// add adds x to dst.
func add(dst, x []float32) { gonum.Implementation{}.Saxpy(len(dst), 1, x, 1, dst, 1) }

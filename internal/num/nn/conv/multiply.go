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

var (
	// addTile is nil unless the processor has a vector unit that is used.
	addTile tiler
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
	if addTile == nil {
		multiplyPortably(c, a, b, rows, depth, width)
		return
	}
	for i := 0; i < rows; i += tileRows {
		for j := 0; j < width; j += tileCols {
			addTile(c.values[i*c.rowStep+j:], a.values[i*a.rowStep:], b[j:], c.rowStep, a.rowStep, a.colStep, width, depth)
		}
	}
}

// multiplyPortably leaves out the zeros of a, which after a rectifier are half of it.
func multiplyPortably(c, a matrix, b []float32, rows, depth, width int) {
	var terms [128]term
	for i := range rows {
		sums, factors := c.values[i*c.rowStep:][:width], a.values[i*a.rowStep:]
		for from := 0; from < depth; from += len(terms) {
			n := 0
			for k := from; k < min(from+len(terms), depth); k++ {
				v := factors[k*a.colStep]
				terms[n] = term{v, k * width}
				// This adds 1 unless v is zero. A branch would be mispredicted half the time.
				n += int((uint64(math.Float32bits(v)) + math.MaxUint32) >> 32)
			}
			for j := 0; j < width; j += 8 {
				addTerms((*[8]float32)(sums[j:]), terms[:n], b[j:])
			}
		}
	}
}

// A term is a value of a, with the start of the row of b that it multiplies.
type term struct {
	factor float32
	at     int
}

// addTerms keeps eight sums at a time, which even 32-bit ARM has registers for.
func addTerms(sums *[8]float32, terms []term, b []float32) {
	s0, s1, s2, s3, s4, s5, s6, s7 := sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6], sums[7]
	for _, t := range terms {
		v, w := t.factor, b[t.at:t.at+8:t.at+8]
		s0, s1, s2, s3 = s0+v*w[0], s1+v*w[1], s2+v*w[2], s3+v*w[3]
		s4, s5, s6, s7 = s4+v*w[4], s5+v*w[5], s6+v*w[6], s7+v*w[7]
	}
	*sums = [8]float32{s0, s1, s2, s3, s4, s5, s6, s7}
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

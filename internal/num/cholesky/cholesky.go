// Package cholesky solves the small symmetric, positive definite systems that a seat
// meets in flight. gonum's solvers allocate for each system, and would bring a
// megabyte of LAPACK's code into the seat's memory.
package cholesky

import "math"

// leastPivot is the share of a diagonal element below which only rounding is left of it.
const leastPivot = 1e-15

// A Matrix has Size rows that lie Stride apart in Data. Only the diagonal and
// what is above it are used.
type Matrix struct {
	Size, Stride int
	Data         []float64
}

func (m Matrix) row(i int) []float64 { return m.Data[i*m.Stride:][:m.Size] }

// Factor replaces the matrix by U, where the matrix is UᵀU. It reports whether
// the matrix was positive definite, and otherwise leaves it useless.
func (m Matrix) Factor() bool {
	for i := range m.Size {
		row := m.row(i)
		diagonal := row[i]
		for k := range i {
			above := m.row(k)
			for j := i; j < m.Size; j++ {
				row[j] -= above[i] * above[j]
			}
		}
		if !(row[i] > leastPivot*diagonal) {
			return false
		}
		root := math.Sqrt(row[i])
		for j := i; j < m.Size; j++ {
			row[j] /= root
		}
	}
	return true
}

// Solve replaces b by the x for which the matrix, as it was before Factor, times x is b.
func (m Matrix) Solve(b []float64) {
	for i := range m.Size {
		row := m.row(i)
		b[i] /= row[i]
		for j := i + 1; j < m.Size; j++ {
			b[j] -= row[j] * b[i]
		}
	}
	for i := m.Size - 1; i >= 0; i-- {
		row := m.row(i)
		for j := i + 1; j < m.Size; j++ {
			b[i] -= row[j] * b[j]
		}
		b[i] /= row[i]
	}
}

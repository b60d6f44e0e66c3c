// Package reconstruction judges each of several ECG leads on each beat, and rebuilds the
// disturbed ones from the others, after Mann and Orglmeister, "A flexible
// PCA-based ECG-reconstruction algorithm with confidence estimation for ECG
// during exercise".
//
// The signal is cut between beats, and clean beats are remembered. A disturbed
// lead is a target lead, and the good ones that it is reconstructed from are its
// source leads. The remembered beats with the present one's shape in the source
// leads are its family. They give a mean beat and principal components, which
// are fitted to those leads by least squares.
//
// We judge a lead otherwise than the paper. The limits of its five measures follow
// each lead's own habit. One good lead is enough. And a shape that recurs, or
// that appears in most leads for one beat, is taken for the heart's and kept,
// as is any change that leaves every lead as smooth as usual.
//
// The trap: a change that no good lead sees cannot be rebuilt, and cannot lower
// the confidence either.
package reconstruction

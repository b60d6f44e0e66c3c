// Package motion tells what the body is doing from what that does to the ECG
// and to the forces on the backrest.
//
// A Cutter cuts the signal into a Window for every 0.8 s. A method scores each
// class on each window, and the scores are summed over the steps to both sides,
// so that smoothing does not shift a change in time. Nothing crosses a gap.
package motion

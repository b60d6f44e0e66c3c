// Package movement tells what the body is doing from what that does to the ECG
// and to the forces on the backrest.
//
// A Cutter cuts the signal into a Window for every 0.8 s. A method scores each
// class on each window, and the scores are summed over the steps to both sides,
// so that smoothing does not shift a change in time. Nothing crosses a gap.
//
// # The published methods
//
// "pca" follows Pawar, Chaudhuri and Duttagupta, "Analysis of Ambulatory ECG
// Signal". It departs from them in one way: beats are scaled by the mean level
// and R height of their window, not of their minute, which may hold several
// movements. We chose to cut beats halfway between R waves, to read the level 90
// to 60 ms before R, and to score by the logarithm of what a class leaves.
//
// "dwt" and "lms" follow Darji and Kher, J Health Med Informat 5:170, 2014. We
// chose to extract the artifact window by window; an LMS filter of 16 taps and a
// small step, fed the mean resting beat; Gabor tones at 2.5, 5, 7.5 and 10 Hz
// under a Gaussian of 0.1 s; the logarithms of energies over 2.4 s; and rectified
// units with a softmax, fitted by Adam with the classes weighted equally.
//
// All three sum their scores over 8.8 s. docs/movement.md gives the reasons.
package movement

// Package movement tells what the body is doing from what that does to the ECG
// and to the forces on the backrest.
//
// A Cutter cuts the signal into a Window for every 0.8 s. A method scores each
// class on each window, and the scores are summed over the steps to both sides,
// so that smoothing does not shift a change in time. Nothing crosses a gap.
//
// "pca" follows Pawar, Chaudhuri and Duttagupta, "Analysis of Ambulatory ECG
// Signal"; "dwt" and "lms" follow Darji and Kher, J Health Med Informat 5:170,
// 2014. docs/methods.md lists where they depart from the papers, and why.
package movement

// Package rig is a seat without hardware. It wires a simulated passenger or a
// recording, the world, to emulated chips, registers those as periph buses and
// pins, and opens them through hal, so that its samples have been through all
// the code that a real seat runs.
//
// What a chip cannot carry is acted out. Where the world's ECG is missing the
// process stalls, and the acquisition finds the gap for itself. A missing
// reference, or one lead of several, sits on the rail, as a loose electrode does.
// A missing force reads as none, as a broken wire does, and missing acceleration
// is an unplugged chip. An ECG that stands at one value for over a second is a
// stuck chip.
package rig

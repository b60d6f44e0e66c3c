// Package rhythm watches an ECG for the rhythms that someone should know of.
//
// It runs beside the quality gate, not behind it, because a flat line and
// fibrillation both look like bad signal. So it has its own grounds for trust:
// the back lies still on the electrodes, a heartbeat was seen in this sitting,
// and a pause is quiet enough that a beat could not have hidden in it.
//
// An alert is raised and cleared only by what is seen. Losing the signal does
// neither; it changes the State.
package rhythm

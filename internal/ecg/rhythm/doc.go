// Package rhythm watches an ECG for the rhythms that someone should know of.
//
// It runs beside the quality gate, not behind it, because a flat line and
// fibrillation both look like bad signal. But a lost or ugly ECG is nearly always
// the electrode, so neither raises an alert by its looks alone. Each is a sign of
// some strength, which witnesses speak for or against: how the heartbeat was
// lost, the other leads, and what package lifesigns finds in the forces. All of them
// are weighed in evidence.go, which is the place to start reading.
//
// An alert is raised and cleared only by what is seen. Losing the signal does
// neither; it changes the State.
package rhythm

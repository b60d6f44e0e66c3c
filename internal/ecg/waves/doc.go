// Package waves finds the onset, peak and end of P, QRS and T in a lead, or in several.
//
// A Lead keeps the last seconds of the signal at 250 Hz, without the filters
// that the detector needs, and cuts a Beat of 1 s around an R wave. A Delineator
// asks a small convolutional net where each mark of that beat lies. A Tracker
// does so for a stream of beats, and steadies each by its neighbours of the same
// shape. A beat that fits the mean of those before it takes the marks of that
// template, which spares the net. A Stack combines many beats into their median,
// for what is too small to measure on a single beat. The medians of several leads
// can be marked together.
//
// The net was fitted to cardiologists' marks on resting ECGs from wet electrodes.
// It sees neither size nor polarity. It seeks one P wave before each QRS complex,
// so those that are not conducted go unmarked.
package waves

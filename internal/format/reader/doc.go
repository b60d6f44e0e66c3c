// Package reader reads a recorded ECG in any format as a sensors.Source.
//
// A format only lists its signals and reads them. Which of them is the ECG,
// the reference or a force, and how each is scaled, is decided here, so that it
// is the same for every format. Annotation files are never opened.
package reader

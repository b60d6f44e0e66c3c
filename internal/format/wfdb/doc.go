// Package wfdb reads and writes the records of PhysioNet's Waveform Database:
// a text header (.hea), the signal files it names, and annotation files in the
// MIT format.
//
// Time in a record is counted in frames. A frame holds one sample of most
// signals, but may hold several of a faster one. The signals that share a file
// are interleaved frame by frame.
//
// Headers often misstate their data, so lengths come from the size of the
// signal files, and no buffer is sized by what a header claims. Checksums are
// written but not checked, since many records carry a placeholder.
package wfdb

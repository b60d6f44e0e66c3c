// Package wfdb reads and writes the records of PhysioNet's Waveform Database:
// a text header (.hea), the signal files it names, and annotation files in the
// MIT format.
//
// Time in a record is counted in frames. A frame holds one sample of most
// signals, but may hold several of a faster one. The signals that share a file
// are interleaved frame by frame.
//
// A multi-segment record is a chain of ordinary records and gaps. Either all have
// the same signals in the same order, or a first segment without samples lists
// the signals, and each of the others holds some of them, by name.
//
// Headers often misstate their data, so lengths come from the size of the
// signal files, and no buffer is sized by what a header claims. A wrong checksum
// is only a warning, and 0 is taken for a placeholder.
package wfdb

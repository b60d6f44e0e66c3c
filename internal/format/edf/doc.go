// Package edf reads the European Data Format (Kemp et al., 1992), its extension
// EDF+ (Kemp and Olivan, 2003) and BioSemi's 24-bit BDF, and writes EDF+C.
//
// A file is a header of fixed-width text fields, and then data records that each
// hold the same length of time of every signal, one signal after another. In
// EDF+ one signal holds annotations, the first of which gives the record's time;
// in EDF+D those times may leave pauses.
//
// The format has no mark for a lost sample. We write the digital minimum, under
// an annotation "gap" or "padding". Other programs mean saturation by that value,
// so it is read as lost only under such an annotation, or in a file of our own.
//
// The header names the patient. That field is never read, and no error quotes
// any field but a signal's label, since a damaged header may have shifted.
package edf

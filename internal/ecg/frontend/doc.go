// Package frontend holds the first stages of every analysis. A [Cutter] cuts
// samples into frames of 0.2 s, and [Leads] conditions each lead and finds its
// beats. The pipeline and the fitting of its models both see the signal through
// them, so they cannot disagree.
//
// Frames are cut by the sample counter. How the samples were chunked therefore
// leaves no trace.
package frontend

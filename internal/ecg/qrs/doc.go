// Package qrs finds heartbeats in one conditioned ECG lead.
//
// It works in three steps. Every peak of band energy that could be a beat is
// proposed. A small fitted net scores each, from its energy against the local
// noise and the person's recent beats, from the sharpness of its tip, and from
// its match with their own templates, with each band weighed by how quiet it is.
// The forward-backward algorithm then weighs all sequences of candidates by those
// scores and by the person's recent intervals, which gives each a probability.
// A fast run needs no such interval, if its beats are like each other.
//
// No feature has a unit or a sign, so size and polarity do not matter. With the
// conditioner's delay, a decision looks at most 2 s ahead. Only the start of a
// file is decided later, by [InHindsight].
package qrs

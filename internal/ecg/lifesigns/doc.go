// Package lifesigns reads signs of life from the four backrest forces: movement,
// breathing and gasps. It is the rhythm watch's second witness, because it
// needs no electrode.
//
// A breath presses each sensor by about 1 % of its load, some with the opposite
// sign and an unloaded one not at all. So the forces are projected on their
// first principal component, and a breath is a rise and fall of that, beyond the
// noise. Creep only goes one way, and so makes no breath.
//
// No real backrest pressure was at hand. Every limit here comes from physiology
// and from simulated forces.
package lifesigns

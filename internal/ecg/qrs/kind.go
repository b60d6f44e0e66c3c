package qrs

// A Kind says whether a beat belongs to the person's prevailing rhythm.
type Kind uint8

// The kinds of beat.
const (
	// Unknown is a beat that noise has bent too far to be placed or timed.
	Unknown Kind = iota
	Normal
	// Ectopic is a ventricular or supraventricular ectopic beat.
	Ectopic
)

// SureLogOdds is the score from which the signal alone vouches for a beat.
const SureLogOdds = 2

// Package passenger simulates what the sensors of a seat see of one person
// during a flight, and tells the truth behind it.
//
// An itinerary decides what the person does and when they move. The body turns
// that into breathing and four contact forces, the heart into a dipole, and the
// electrodes turn both into a voltage. Most artifacts come from the same forces
// that the seat measures. Others leave no trace there: static on settling cloth,
// folds, and mishaps such as a pillow or an amplifier that creeps to its rail.
//
// In place of the seat's pair there may be an array of electrodes, or the nine
// of the standard leads. Each of those is also disturbed at times of its own.
//
// A scenario's script overrules the itinerary, the heart and the lungs from its onset on.
//
// The activities and their shares of good signal are those of Schumm, Axmann,
// Arnrich and Tröster, "Automatic Signal Appraisal for Unobtrusive ECG
// Measurements". Every other constant is a plausible choice, not a measurement.
package passenger

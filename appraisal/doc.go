// Package appraisal holds the models that judge whether 0.8 s of ECG can be
// trusted.
//
// A model is a logistic regression on named features, after Schumm, Axmann,
// Arnrich and Tröster, "Automatic Signal Appraisal for Unobtrusive ECG
// Measurements". It is stored as JSON that a person can read, and fitted by
// "seatecg train quality".
package appraisal

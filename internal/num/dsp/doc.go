// Package dsp holds streaming building blocks that know nothing of hearts.
// None allocates after it is made.
package dsp

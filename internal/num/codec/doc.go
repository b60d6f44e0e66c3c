// Package codec compresses a few seconds of one signal without loss.
//
// Lost samples are taken out and listed, and a signal that is held between
// readings is reduced to its changes. The rest become converter counts, whose
// differences are predicted by a linear filter fitted to that stretch. What the
// filter misses is scaled by its recent size, which follows the QRS complexes,
// and coded with finite state entropy.
//
// Decoding uses only integer arithmetic and one multiplication or division per
// sample, so it gives the same bits on every processor. Each stretch decodes on
// its own. The bytes are part of the format of stored flights: a change to them
// needs a new version there. They carry no checksum.
package codec

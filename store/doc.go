// Package store keeps flights on disk, each in a bbolt file of its own.
//
// A flight holds its raw samples without loss, the pipeline's events, and the
// model and settings that produced them. [Create] starts one, [List] shows those
// in a folder, and [Open] reads one back. Flights are numbered by a counter; the
// wall clock only labels them.
//
// A power cut loses what came after the last [Writer.Commit], and nothing else.
// Every value has a checksum: damage is reported as [ErrDamaged] and never read
// as data. A flight can be read while it is being written.
//
// [Erase] removes a flight and [Seal] encrypts one. A [Keeper] does both for a folder.
//
// The file's layout is described in docs/storage.md.
package store

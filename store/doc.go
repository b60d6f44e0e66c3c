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
// # The file
//
// Ids come from the counter in the file last-id, or from the flights' names if
// those are higher. A sealed flight is the same file inside an age file.
//
// Every value ends in a big-endian CRC-32C of its key and content. There are four buckets:
//
//   - "header" has the keys "version" and "header", each in CBOR. Version 2 adds the
//     acceleration, and a flight without it is still written as version 1. A file of
//     a later version is refused.
//   - "spare" is a second copy of "header".
//   - "state" has the key "state", in CBOR, which each commit rewrites: the length of
//     the log and of the time line, the totals, whether the flight is complete, and
//     any later flight number or trusted start.
//   - "log" has slabs of up to 2016 bytes, keyed by their number in 4 bytes, big-endian.
//
// A slab holds fragments, each a tag, two bytes of length and a piece of a record.
// The tag is the record's kind, plus 0x40 on its first piece and 0x80 on its last.
// A commit adds up to one record of each kind:
//
//  1. Samples, as segments. Each has its first sample's index and its length as
//     varints, then the code of each ECG lead, the reference, each force and each axis
//     of acceleration. A jump from one segment to the next is a gap. The code, that
//     of internal/num/codec, keeps every bit but the sign of a zero and the payload of a NaN.
//  2. Events, as a deflated CBOR sequence of type names, each followed by its event
//     under the JSON field names. A reader skips types and fields that it does not know.
package store

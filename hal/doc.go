// Package hal opens a seat's hardware by the names of its buses and pins, and
// gives its samples as a [sensors.Source].
//
// A [Seat] keeps one time line through every fault of its chips. A chip that
// fails is named in [Seat.Health], leaves lost samples, and is restarted.
//
// Names are looked up in periph's registries. [InitHost] fills those with what
// the board has; emulated chips register themselves, and need no such call.
package hal

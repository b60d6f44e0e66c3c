// Package hal opens a seat's hardware by the names of its buses and pins, and
// gives its samples as a [sensors.Source].
//
// Names are looked up in periph's registries. [InitHost] fills those with what
// the board has; emulated chips register themselves, and need no such call.
package hal

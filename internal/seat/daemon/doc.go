// Package daemon joins a source of samples, the pipeline and the store. [Run]
// records one flight. A [Service] samples for as long as the seat has power, and
// cuts that into flights by commands, by consent and by the seat's occupancy.
//
// Three goroutines sample, analyse and store, with a bounded queue between each
// and the next. So sampling waits for neither, and analysis does not wait for
// the disk. Samples that find a queue full are dropped and counted. Since time
// is the sample counter, they are a gap to whatever comes after that queue.
//
// The flight is committed every 4 s, and at once for an alert or an acknowledgement.
package daemon

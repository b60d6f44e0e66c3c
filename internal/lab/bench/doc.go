// Package bench holds the benchmarks behind docs/performance.md that span
// several packages: each stage on one simulated signal, and the whole daemon.
// They need nothing but Go, except that those with a broker need Mosquitto.
package bench

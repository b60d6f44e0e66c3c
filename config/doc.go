// Package config reads the daemon's settings from one TOML file.
//
// A setting that the file leaves out keeps its default. One that is unknown, of
// the wrong kind or impossible is refused with its key and line. The commented
// file that [DefaultFile] returns lists every setting, and is also what a
// user's keys are checked against.
package config

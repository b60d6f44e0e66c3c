// Package control is how a running service is asked and told: a Unix socket for
// its own user, Prometheus metrics and a health route, and systemd's watchdog.
//
// The socket speaks HTTP: GET /v1/status, and POST /v1/command/NAME. Both answer
// with the status as JSON, or with a sentence of plain text and a failing code.
// Nothing here carries a heart rate, a rhythm or an alert.
package control

// Package pipeline turns ECG and pressure samples into events: the quality of
// every 0.8 s, the beats and episodes of the time that can be trusted, blocks of
// heart rate variability, and alerts.
//
// [Run] analyses a [sensors.Source] to its end. A program that has a loop of its
// own calls [New], and then [Pipeline.Push] with each chunk.
//
// The stages are listed, top to bottom, in stages.go.
//
// With several leads, each is judged on its own, and the beats and alerts come
// from the good ones. ST and [LeadWaves] use every lead. The waves of single
// beats, posture and movement use the first.
//
// It touches no clock, disk or network, and gives the same events however the
// samples are chunked. A step's events come about 4 s of signal after its end,
// because its verdict depends on what follows it.
package pipeline

// Package appraisal judges whether the beats in 0.8 s of ECG can be trusted. The
// method is that of Schumm, Axmann, Arnrich and Tröster, "Automatic Signal
// Appraisal for Unobtrusive ECG Measurements", with signal quality indices (SQIs)
// from the beat detector added to their features.
//
//  1. [Steps] cuts a recording into steps, and gives each its [Features].
//  2. A [Labeller] calls a step good if the true beats in it were detected, and
//     nothing else.
//  3. [Fit] chooses features by stepwise logistic regression, and returns a [Model].
//  4. A [Gate] rules out the steps that plainly hold no ECG, and gives the others
//     the model's probability and a [Verdict].
//
// Package pipeline does the first and the last as it streams. A model is stored as
// JSON that a person can read; "seatecg train quality" writes one.
package appraisal

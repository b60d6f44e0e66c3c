// Package logit fits logistic regressions, and chooses their columns by
// forward stepwise selection: a column enters by Rao's score test, and leaves
// again by the likelihood ratio.
//
// A fit is Newton's method on standardised columns, started from the fit
// before. Likelihood and gradient are summed in float64. The information
// matrix, which takes most of the time, is summed from float32 products: it
// steers the search and does not move the optimum.
//
// A constant column gets the weight 0, and collinear columns share theirs.
// Separable data gives large but finite weights.
//
// Both tests take the rows for independent. Rows that follow each other in
// time are not, and make a column look more significant than it is; weights
// below 1 or a smaller Options.EnterP make up for that.
package logit

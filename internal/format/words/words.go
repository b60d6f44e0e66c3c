// Package words writes numbers for people, alike in summaries, errors and reports.
package words

import (
	"fmt"
	"math"
)

// Clock writes a time from the start as h:mm:ss.
func Clock(seconds float64) string {
	s := int64(math.Round(seconds))
	return fmt.Sprintf("%d:%02d:%02d", s/3600, s/60%60, s%60)
}

// Count writes a number of things whose plural takes an s.
func Count[N int | int64](n N, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return fmt.Sprintf("%d %s", n, thing)
}

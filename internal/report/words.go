package report

import (
	"fmt"
	"math"
	"strconv"
)

// clock writes a time from the start as h:mm:ss.
func clock(seconds float64) string {
	s := int64(math.Round(seconds))
	return fmt.Sprintf("%d:%02d:%02d", s/3600, s/60%60, s%60)
}

// span writes a length of time in its two largest units.
func span(seconds float64) string {
	large, small, units := int64(math.Round(seconds/60))/60, int64(math.Round(seconds/60))%60, [2]string{"h", "min"}
	switch s := int64(math.Round(seconds)); {
	case seconds < 10:
		return mm(math.Round(10*seconds)/10) + "\u00a0s"
	case s < 60:
		return fmt.Sprintf("%d\u00a0s", s)
	case s < 3600:
		large, small, units = s/60, s%60, [2]string{"min", "s"}
	}
	if small == 0 {
		return fmt.Sprintf("%d\u00a0%s", large, units[0])
	}
	return fmt.Sprintf("%d\u00a0%s %d\u00a0%s", large, units[0], small, units[1])
}

// percent never rounds some to none, or most to all.
func percent(part, whole float64) string {
	const slack = 1e-4
	switch p := 100 * part / whole; {
	case !(p > slack):
		return "0\u00a0%"
	case p < 1:
		return "<\u00a01\u00a0%"
	case p > 99 && p < 100-slack:
		return ">\u00a099\u00a0%"
	default:
		return fmt.Sprintf("%.0f\u00a0%%", p)
	}
}

// confidence rounds down, so that a doubt never looks like certainty.
func confidence(v float64) string { return fmt.Sprintf("%.2f", math.Floor(100*v)/100) }

// count writes a number of things whose plural takes an s.
func count(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return fmt.Sprintf("%d %s", n, thing)
}

// mm writes a coordinate to a hundredth, which is finer than a printer's dot.
func mm(v float64) string { return strconv.FormatFloat(math.Round(100*v)/100, 'f', -1, 64) }

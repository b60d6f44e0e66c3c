package reader

import (
	"cmp"
	"fmt"
	"strings"
)

// A Description says how a file was understood, so that a person can check it.
type Description struct {
	Format string
	// Channel, Rate and Unit are those of the ECG. Unit is the one that the
	// file's values are in, and has no Value if that is not known.
	Channel, Rate, Unit Finding
}

// A Finding is a conclusion, and how it is known, as in "from the header".
type Finding struct{ Value, How string }

const (
	fromHeader = "from the header"
	asAsked    = "as asked"
)

// String gives the description as one line.
func (d Description) String() string {
	unit := "unit not known"
	if d.Unit.Value != "" {
		unit = d.Unit.Value + " " + d.Unit.How
	}
	return strings.Join([]string{d.Format, d.Channel.Value + " " + d.Channel.How, d.Rate.Value + " " + d.Rate.How, unit}, "; ")
}

func (r *Recording) describe(roles roles, opts Options) Description {
	ecg := r.leads[0]
	d := Description{
		Format:  r.file.format(),
		Channel: Finding{fmt.Sprintf("channel %d", roles.ecg), roles.how},
		Rate:    Finding{fmt.Sprintf("%.6g Hz", r.info.RateHz), cmp.Or(ecg.rateHow, fromHeader)},
		Unit:    Finding{ecg.fileUnit, cmp.Or(ecg.unitHow, fromHeader)},
	}
	if opts.RateHz > 0 {
		d.Rate.How = asAsked
	}
	if opts.Unit != "" {
		d.Unit.How = asAsked
	}
	return d
}

package ads129x

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/seatecg/seatecg/sensors"
)

// Unused stands in a LeadMap for a channel that is powered down.
const Unused = "-"

// A LeadMap names the lead on each channel, from channel 1 on. The twelve
// standard names are known in any case.
//
// A map with I and II also gives the other four limb leads. If it has one of V1
// to V6 as well, the chip makes the Wilson terminal for their negative inputs.
type LeadMap []string

// TwelveLeads returns the map of Texas Instruments' evaluation board.
func TwelveLeads() LeadMap { return LeadMap{"V6", "I", "II", "V2", "V3", "V4", "V5", "V1"} }

// wilsonChannels is how many channels the Wilson terminal's amplifiers reach.
const wilsonChannels = 4

var (
	// standardLeads has II first, since waves are measured on a source's first lead.
	standardLeads = []string{"II", "I", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"}
	chestLeads    = standardLeads[6:]

	// A name must fit an EDF label, and not pass for another kind of signal.
	leadName    = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_-]{0,11}$`)
	otherSignal = regexp.MustCompile(`^(?i:REF|P[1-4]|A[XYZ])$`)
)

// A limbLead is (ofI × I + ofII × II) / divisor.
type limbLead struct {
	name               string
	ofI, ofII, divisor float64
}

var limbLeads = []limbLead{{"III", -1, 1, 1}, {"aVR", -1, -1, 2}, {"aVL", 2, -1, 2}, {"aVF", -1, 2, 2}}

// Channel returns the channel of a lead, counted from 0, or -1.
func (m LeadMap) Channel(lead string) int {
	return slices.IndexFunc(m, func(name string) bool { return strings.EqualFold(name, lead) })
}

func (m LeadMap) hasLimbs() bool { return m.Channel("I") >= 0 && m.Channel("II") >= 0 }

func (m LeadMap) needsWilson() bool {
	return m.hasLimbs() && slices.ContainsFunc(chestLeads, func(lead string) bool { return m.Channel(lead) >= 0 })
}

// firstUsed returns the first channel that has a lead, or -1.
func (m LeadMap) firstUsed() int {
	return slices.IndexFunc(m, func(name string) bool { return name != Unused })
}

// Check refuses a map that no chip can serve.
func (m LeadMap) Check() error {
	for channel, name := range m {
		switch {
		case name == Unused:
		case !leadName.MatchString(name):
			return fmt.Errorf("%q is no name for a lead; give a letter and up to 11 more letters, digits, _ or -", name)
		case otherSignal.MatchString(name):
			return fmt.Errorf("%q is the name of a signal that is no lead; choose another", name)
		case m.Channel(name) != channel:
			return fmt.Errorf("lead %s is on channels %d and %d; give each channel its own name", name, m.Channel(name)+1, channel+1)
		}
	}
	switch {
	case len(m) > 0 && m.firstUsed() < 0:
		return errors.New("every channel is unused; name a lead")
	case m.needsWilson() && max(m.Channel("I"), m.Channel("II")) >= wilsonChannels:
		return fmt.Errorf("the chest leads need I and II for their Wilson terminal; put both on channels 1 to %d", wilsonChannels)
	}
	return nil
}

// A Montage turns a chip's channels into leads.
//
// A derived lead is exact: its resolution is a code for III, and half a code for
// the augmented leads. It is lost when I or II is, and on a rail when either is.
type Montage struct {
	channel sensors.Signal
	i, ii   int
	leads   []montageLead
}

type montageLead struct {
	sensors.Signal
	channel int // -1 for a derived lead
	limb    limbLead
}

// NewMontage returns the montage of a checked map, each of whose channels has
// the given resolution and rails. With I and II, the order of its leads is II, I,
// III, aVR, aVL, aVF, V1 to V6, and the rest. Otherwise it is that of the channels.
func NewMontage(m LeadMap, channel sensors.Signal) *Montage {
	mt := &Montage{channel: channel, i: m.Channel("I"), ii: m.Channel("II")}
	for ch, name := range m {
		channel.Name = name
		if name == Unused {
			continue
		}
		if k := LeadMap(standardLeads).Channel(name); k >= 0 {
			channel.Name = standardLeads[k]
		}
		mt.leads = append(mt.leads, montageLead{Signal: channel, channel: ch})
	}
	if !m.hasLimbs() {
		return mt
	}
	for _, limb := range limbLeads {
		if m.Channel(limb.name) < 0 {
			mt.leads = append(mt.leads, montageLead{limb.signal(channel), -1, limb})
		}
	}
	rank := func(l montageLead) int {
		if k := slices.Index(standardLeads, l.Name); k >= 0 {
			return k
		}
		return len(standardLeads)
	}
	slices.SortStableFunc(mt.leads, func(a, b montageLead) int { return rank(a) - rank(b) })
	return mt
}

// signal has its rails where only two saturated channels could bring the lead.
func (l limbLead) signal(channel sensors.Signal) sensors.Signal {
	low, high := math.Round(channel.Min/channel.Resolution), math.Round(channel.Max/channel.Resolution)
	s := sensors.Signal{Name: l.name, Unit: channel.Unit, Resolution: channel.Resolution / l.divisor}
	s.Min = (min(l.ofI*low, l.ofI*high) + min(l.ofII*low, l.ofII*high)) * s.Resolution
	s.Max = (max(l.ofI*low, l.ofI*high) + max(l.ofII*low, l.ofII*high)) * s.Resolution
	return s
}

// Leads describes what Apply gives.
func (m *Montage) Leads() []sensors.Signal {
	signals := make([]sensors.Signal, len(m.leads))
	for k, lead := range m.leads {
		signals[k] = lead.Signal
	}
	return signals
}

// Apply writes the leads of one conversion to the head of dst.
func (m *Montage) Apply(dst, channelsMV []float64) {
	for k := range m.leads {
		if lead := &m.leads[k]; lead.channel >= 0 {
			dst[k] = channelsMV[lead.channel]
		} else {
			dst[k] = m.derive(lead, channelsMV[m.i], channelsMV[m.ii])
		}
	}
}

// derive reckons in codes, since sums of millivolts would round off the grid.
func (m *Montage) derive(lead *montageLead, iMV, iiMV float64) float64 {
	steps := lead.limb.ofI*math.Round(iMV/m.channel.Resolution) + lead.limb.ofII*math.Round(iiMV/m.channel.Resolution)
	switch {
	case math.IsNaN(steps):
		return sensors.Lost()
	case !m.channel.Saturated(iMV) && !m.channel.Saturated(iiMV):
		return float64(int64(steps)) * lead.Resolution // by way of an integer, which has no -0
	case steps < 0:
		return lead.Min
	}
	return lead.Max
}

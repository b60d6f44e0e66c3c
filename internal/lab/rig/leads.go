package rig

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/seatecg/seatecg/internal/lab/chips"
	"github.com/seatecg/seatecg/sensors"
	"github.com/seatecg/seatecg/sensors/ads129x"
)

const (
	// StandardLeads is the number of leads of a patch, eight of them measured.
	StandardLeads = 12
	// MaxChannels is the most leads that are measured one by one.
	MaxChannels = 8
)

var derivedLeads = ads129x.LeadMap{"III", "aVR", "aVL", "aVF"}

// A harness says which of the world's leads is on each channel of the ECG chip.
type harness struct {
	names ads129x.LeadMap // empty for the seat's one lead
	leads []int           // indices into the world's
}

func newHarness(world []sensors.Signal, count int) (h harness, err error) {
	names := leadNames(world)
	switch {
	case count == 0 || count == 1:
		return harness{leads: []int{0}}, nil
	case count == StandardLeads:
		h.names = ads129x.TwelveLeads()
	case count < 0 || count > MaxChannels:
		return h, fmt.Errorf("the emulated chips take 1 to %d leads or the standard %d, not %d", MaxChannels, StandardLeads, count)
	case count > len(world):
		return h, fmt.Errorf("%d leads were asked for, but it has only %s; ask for fewer", count, strings.Join(names, ", "))
	default:
		h.names = choose(names, count)
	}
	for _, name := range h.names {
		lead := names.Channel(name)
		if lead < 0 {
			return h, fmt.Errorf("12 leads need I, II and V1 to V6, but %s is not among %s; ask for fewer", name, strings.Join(names, ", "))
		}
		h.leads = append(h.leads, lead)
	}
	return h, nil
}

// leadNames drops the "ECG " that EDF+ puts before a name, and numbers the leads
// whose names a chip's map would refuse.
func leadNames(world []sensors.Signal) (names ads129x.LeadMap) {
	for i, lead := range world {
		name := lead.Name
		if kind, rest, ok := strings.Cut(name, " "); ok && strings.EqualFold(kind, "ECG") {
			name = strings.TrimSpace(rest)
		}
		for n := i + 1; name == ads129x.Unused || (ads129x.LeadMap{name}).Check() != nil || names.Channel(name) >= 0; n++ {
			name = "ECG" + strconv.Itoa(n)
		}
		names = append(names, name)
	}
	return names
}

// choose picks so many leads: II first, and the other limb leads last, since any
// two of those hold all six. I is the very last, as it brings the rest with it.
func choose(names ads129x.LeadMap, count int) ads129x.LeadMap {
	rank := func(name string) int {
		switch {
		case names.Channel("II") < 0:
			return 0
		case strings.EqualFold(name, "II"):
			return -1
		case strings.EqualFold(name, "I"):
			return 2
		case derivedLeads.Channel(name) >= 0:
			return 1
		}
		return 0
	}
	chosen := ads129x.LeadMap(slices.SortedStableFunc(slices.Values(names), func(a, b string) int { return rank(a) - rank(b) })[:count])
	if i := chosen.Channel("I"); i > 1 && chosen.Channel("II") >= 0 {
		chosen[1], chosen[i] = chosen[i], chosen[1] // within reach of the Wilson terminal
	}
	return chosen
}

// wiring is that of a patch if the harness has I and II, and else of separate pairs.
func (h harness) wiring() (pairs [MaxChannels]chips.Pair) {
	i, ii := h.names.Channel("I"), h.names.Channel("II")
	if i < 0 || ii < 0 {
		return pairs
	}
	pairs[i] = chips.Pair{P: chips.LeftArm, N: chips.RightArm}
	pairs[ii] = chips.Pair{P: chips.LeftLeg, N: chips.RightArm}
	for v := 1; v <= 6; v++ {
		if channel := h.names.Channel("V" + strconv.Itoa(v)); channel >= 0 {
			pairs[channel].N = chips.Wilson
		}
	}
	return pairs
}

// limitMV is where the world's I or II saturates, or 0. The chip's side has to
// know it, to saturate the leads that it derives.
func (h harness) limitMV(world []sensors.Signal) float64 {
	i, ii := h.names.Channel("I"), h.names.Channel("II")
	if i < 0 || ii < 0 {
		return 0
	}
	one, two := world[h.leads[i]], world[h.leads[ii]]
	return max(0, min(-one.Min, one.Max, -two.Min, two.Max))
}

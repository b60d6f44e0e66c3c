package rhythm

import (
	"math"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/ecg/observe"
	"github.com/seatecg/seatecg/sensors"
)

const (
	// stillChange is the most that the forces of a still back change from one
	// frame to the next, as a share of their sum. Deep breathing gives 0.015.
	stillChange = 0.03
	// togetherShare of the fast change is common to the sensors in turbulence.
	togetherShare = 0.8
	// A sitting goes on after the back has been away for up to longestAwayS, if
	// it comes back with a like load. Anything else may be a bag.
	longestAwayS   = 15
	likeLoadFactor = 1.5
)

// A seat tells from the forces whether a back lies still on the electrodes.
type seat struct {
	known         bool // the latest forces are
	lastN, meanN  [sensors.ForceSensors]float64
	change        float64 // fading, like the next two
	common, total float64 // of the change at 25 Hz

	loadN       float64 // when last still
	awayS       float64 // since then
	sittingOver bool
}

// push returns what keeps the rhythm from being watched in the next frame, or Watching.
func (s *seat) push(p *observe.Pressure) State {
	wasKnown := s.known
	s.known, s.sittingOver = p.Known, false
	if !p.Known {
		return Watching
	}
	loadN := s.follow(p, wasKnown)
	switch {
	case !p.Contact:
		s.awayS += condition.FrameS
		s.sittingOver = s.awayS > longestAwayS
		return NoContact
	case s.change > stillChange && s.common > togetherShare*s.total:
		return Turbulence
	case s.change > stillChange:
		return Moving
	}
	s.sittingOver = s.awayS > 0 && (loadN > likeLoadFactor*s.loadN || s.loadN > likeLoadFactor*loadN)
	s.loadN, s.awayS = loadN, 0
	return Watching
}

// left reports whether the person who was seen may have left the seat.
func (s *seat) left() bool { return s.sittingOver }

// follow updates the measures of change, and returns the summed force.
func (s *seat) follow(p *observe.Pressure, continues bool) (loadN float64) {
	var meanN [sensors.ForceSensors]float64
	for _, part := range &p.ForceN {
		for k, v := range part {
			meanN[k] += v / observe.PressureParts
			loadN += v / observe.PressureParts
		}
	}
	if !continues {
		s.lastN, s.meanN = p.ForceN[0], meanN
	}
	var change, common, total float64
	for _, part := range &p.ForceN {
		var net, gross float64
		for k, v := range part {
			net += v - s.lastN[k]
			gross += math.Abs(v - s.lastN[k])
		}
		common, total, s.lastN = common+math.Abs(net), total+gross, part
	}
	for k, v := range meanN {
		change += math.Abs(v - s.meanN[k])
	}
	s.meanN = meanN
	// Limited, so that a large movement is forgotten about as soon as a small one.
	share := min(change/max(loadN, 1e-3), 4*stillChange)
	s.change += 0.3 * (share - s.change)
	s.common += 0.1 * (common/max(total, 1e-9) - s.common)
	s.total += 0.1 * (1 - s.total)
	return loadN
}

package lifesigns

import (
	"math"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	// Two low-passes at smoothHz let 40 breaths a minute through, and leave 4 %
	// of a tremor at 4 Hz.
	smoothHz = 0.8
	// settleFrames is how long they take to forget a movement.
	settleFrames = 5
	// noiseFactor times the mean third difference of smoothed white noise is 8.6
	// standard deviations, which it does not swing by in several minutes.
	noiseFactor = 7
	// finestSwing of the load is under any breath, and over the steps of a
	// sensor that has no noise.
	finestSwing = 0.001
	// steepestBreath is the share of the load by which an ordinary one moves in a frame.
	steepestBreath = 0.003
)

// A chest turns the four forces into the one movement that they share, and
// finds its swings. That movement is measured in shares of the load.
type chest struct {
	once, twice dsp.Quad // the forces after each low-pass
	before      dsp.Quad // twice, a frame earlier
	settling    int      // frames

	// scatter is the fading covariance of the slopes, and axis its first eigenvector.
	scatter [len(dsp.Quad{})]dsp.Quad
	axis    dsp.Quad

	slopes [2]float64 // the latest along the axis, newest first
	// noise is the least swing that noise does not give.
	noise float64

	level    float64
	falling  bool
	extreme  float64 // the furthest that the level has got in its direction
	trough   float64
	steepest float64 // slope since the last swing
}

// A swing is a rise of the chest that has begun to fall again.
type swing struct{ depth, steepness float64 }

func newChest() chest {
	return chest{axis: dsp.Quad{0.5, 0.5, 0.5, 0.5}, settling: 2 * settleFrames}
}

// smooth takes the readings of a frame.
func (c *chest) smooth(readings []dsp.Quad) {
	const rate = 2 * math.Pi * smoothHz / readingsPerS
	if c.twice == (dsp.Quad{}) {
		c.once, c.twice = readings[0], readings[0]
	}
	c.before = c.twice
	for _, reading := range readings {
		for k, forceN := range reading {
			c.once[k] += rate * (forceN - c.once[k])
			c.twice[k] += rate * (c.once[k] - c.twice[k])
		}
	}
}

// restart drops the swing under way, because a movement has spoilt it. In the new
// posture, other sensors may feel the breath.
func (c *chest) restart() {
	c.settling = max(c.settling, settleFrames)
	clear(c.scatter[:])
}

// follow goes on by the frame last smoothed. It reports a swing when the chest
// has risen and fallen again by more than the noise and leastDepth.
func (c *chest) follow(leastDepth float64) (s swing, found bool) {
	slope := c.project()
	c.level += slope
	if c.settling > 0 {
		c.settling--
		c.falling, c.extreme, c.steepest = true, c.level, 0
		return swing{}, false
	}
	c.steepest = max(c.steepest, math.Abs(slope))
	hysteresis := max(c.noise, leastDepth, finestSwing)
	switch {
	case c.falling == (c.level < c.extreme):
		c.extreme = c.level
	case math.Abs(c.level-c.extreme) < hysteresis:
	case c.falling:
		c.falling, c.trough, c.extreme = false, c.extreme, c.level
	default:
		s = swing{depth: c.extreme - c.trough, steepness: c.steepest}
		c.falling, c.extreme, c.steepest = true, c.level, 0
		return s, true
	}
	return swing{}, false
}

// project returns the last frame's slope along the axis, and learns from it.
func (c *chest) project() float64 {
	loadN := max(math.Sqrt(dot(c.twice, c.twice)), leastLoadN)
	var slopes dsp.Quad
	for k := range slopes {
		slopes[k] = (c.twice[k] - c.before[k]) / loadN
	}
	slope := dot(c.axis, slopes)
	if c.settling == 0 {
		c.turnAxis(slopes)
		c.learnNoise(slope - 2*c.slopes[0] + c.slopes[1])
	}
	c.slopes[0], c.slopes[1] = slope, c.slopes[0]
	return slope
}

// turnAxis takes one step of the power iteration.
func (c *chest) turnAxis(slopes dsp.Quad) {
	const rate = 0.01 // a memory of 20 s
	// The tail of a movement must not outweigh the breaths that follow it.
	weight := min(1, steepestBreath*steepestBreath/dot(slopes, slopes))
	var next dsp.Quad
	for i := range c.scatter {
		for k := range slopes {
			c.scatter[i][k] += rate * (weight*slopes[i]*slopes[k] - c.scatter[i][k])
		}
		next[i] = dot(c.scatter[i], c.axis)
	}
	length := math.Sqrt(dot(next, next))
	if length < 1e-30 {
		return
	}
	for k := range next {
		c.axis[k] = next[k] / length
	}
}

// learnNoise takes a third difference of the level, in which breathing hardly
// shows. One that is far out is a gasp or a knock, and counts for little.
func (c *chest) learnNoise(difference float64) {
	const rate = 0.04 // a memory of 5 s
	seen := min(noiseFactor*math.Abs(difference), 3*c.noise+finestSwing)
	c.noise += rate * (seen - c.noise)
}

func dot(a, b dsp.Quad) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] + a[3]*b[3] }

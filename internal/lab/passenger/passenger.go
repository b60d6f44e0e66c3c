package passenger

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/sensors"
)

// DefaultRateHz is the sample rate unless Options gives another.
const DefaultRateHz = 500

const (
	// The body and the heart's pacing advance in ticks, so that a seed gives
	// the same flight at any sample rate.
	tickHz = 100
	tickS  = 1.0 / tickHz

	chunkS = 1

	// The converters have 16 bits.
	voltageStepMV = 1.0 / 4000
	railMV        = math.MaxInt16 * voltageStepMV
	forceStepN    = 1.0 / 1000
)

// Options describes a flight.
type Options struct {
	// Seed picks the person and all that happens to them.
	Seed uint64
	// Duration is the length of the flight; at 0 it never ends. A shorter
	// flight is the beginning of a longer one.
	Duration time.Duration
	RateHz   float64
	// Leads is 0 or 1 for the seat's pair of electrodes, 2 to MaxArrayLeads for
	// an array in the seat, or StandardLeads. Several come with an accelerometer.
	Leads int
	// Scenario is empty, or one of Scenarios. It begins at Onset, or at
	// DefaultOnset if that is 0. The ordinary flight does not resume after it.
	Scenario Scenario
	Onset    time.Duration

	// The callbacks that are not nil are told the truth. Read calls them in the order of
	// time, as it reaches a beat or the start of a span. The spans of either
	// kind tile the flight.
	OnBeat     func(Beat)
	OnActivity func(ActivitySpan)
	OnMovement func(MovementSpan)
	// OnMishap is called for each mishap as it begins. No two overlap.
	OnMishap func(MishapSpan)
	// OnRhythm is called only in a scenario that changes the rhythm.
	OnRhythm func(RhythmChange)
}

// Passenger is a sensors.Source with the seat's ECG, a wet-electrode reference
// and the four backrest forces.
type Passenger struct {
	opts Options
	info sensors.Info
	endS float64

	who       *person
	script    *script
	mishaps   *mishaps
	forces    *forceSensors
	itinerary *itinerary
	body      *body
	heart     *heart
	pickup    pickup
	leadsMV   []float64
	accel     *accelerometer // nil with one lead
	reference wetElectrodes

	samples, ticks int64
}

// New returns a passenger who has just settled into the seat.
func New(opts Options) *Passenger {
	opts.RateHz = cmp.Or(opts.RateHz, DefaultRateHz)
	who, s := newPerson(opts.Seed), newScript(opts)
	m := newMishaps(opts.Seed, s)
	p := &Passenger{
		opts:      opts,
		endS:      never,
		who:       who,
		script:    s,
		mishaps:   m,
		forces:    newForceSensors(opts.Seed),
		itinerary: newItinerary(opts.Seed, who, s, m),
		body:      newBody(opts.Seed, who, s),
		heart:     newHeart(opts.Seed, who, s),
		pickup:    newPickup(opts, who),
		reference: wetElectrodes{newRandom(opts.Seed, referenceStream)},
	}
	p.info = describe(opts.RateHz, p.pickup.names())
	p.leadsMV = make([]float64, len(p.info.ECG))
	if len(p.info.Accel) > 0 {
		p.accel = newAccelerometer(opts.Seed)
	}
	if opts.Duration != 0 {
		p.info.Samples = max(1, int64(math.Round(opts.Duration.Seconds()*opts.RateHz)))
		p.endS = float64(p.info.Samples) / opts.RateHz
	}
	return p
}

func describe(rateHz float64, leads []string) sensors.Info {
	ref := sensors.Signal{Name: "REF", Unit: "mV", Resolution: voltageStepMV, Min: -railMV, Max: railMV}
	info := sensors.Info{RateHz: rateHz, Ref: &ref}
	for _, name := range leads {
		lead := ref
		lead.Name = name
		info.ECG = append(info.ECG, lead)
	}
	if len(leads) > 1 {
		for _, name := range [...]string{"AX", "AY", "AZ"} {
			info.Accel = append(info.Accel, sensors.Signal{Name: name, Unit: "g", Resolution: accelStepG})
		}
	}
	for i := range sensors.ForceSensors {
		info.Force = append(info.Force, sensors.Signal{Name: fmt.Sprintf("P%d", i+1), Unit: "N", Resolution: forceStepN})
	}
	return info
}

// Info describes the signals.
func (p *Passenger) Info() sensors.Info { return p.info }

// Read replaces the content of c with the next second of the flight.
func (p *Passenger) Read(ctx context.Context, c *sensors.Chunk) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	n := int64(math.Ceil(chunkS * p.info.RateHz))
	if p.info.Samples > 0 {
		n = min(n, p.info.Samples-p.samples)
	}
	if n == 0 {
		return io.EOF
	}
	c.Resize(p.info, int(n))
	c.Start = p.samples
	for i := range n {
		t := float64(p.samples) / p.info.RateHz
		for float64(p.ticks)/tickHz <= t {
			p.tick(float64(p.ticks) / tickHz)
			p.ticks++
		}
		p.beatUntil(t)
		dipole := p.heart.dipole(t)
		p.pickup.sample(p.leadsMV, t, dipole)
		for k, mv := range p.leadsMV {
			c.ECG[k][i] = digitise(mv)
		}
		for k, axis := range c.Accel {
			axis[i] = p.accel.g[k]
		}
		c.Ref[i] = digitise(p.reference.sample(dipole, p.body))
		for k, forceN := range p.forces.readingN {
			c.Force[k][i] = forceN
		}
		p.samples++
	}
	return nil
}

// tick advances all that changes slowly.
func (p *Passenger) tick(t float64) {
	p.beatUntil(t)
	if t == p.script.arrivesS {
		*p.who = *newPerson(^p.opts.Seed)
		p.heart.start(t)
	}
	plan := p.itinerary
	if t >= plan.activity.End {
		span := plan.nextActivity(t)
		span.End = min(span.End, p.endS)
		tell(p.opts.OnActivity, span)
	}
	if t >= plan.movement.End {
		span := plan.nextMovement(t)
		p.body.begin(span)
		span.End = min(span.End, p.endS)
		tell(p.opts.OnMovement, span)
	}
	if change, ok := p.script.rhythmChange(t); ok {
		tell(p.opts.OnRhythm, change)
	}
	if p.mishaps.tick(t) {
		span := p.mishaps.latest
		span.End = min(span.End, p.endS)
		tell(p.opts.OnMishap, span)
	}
	p.body.tick(t, p.mishaps)
	p.forces.tick(p.body)
	p.heart.tick(t, plan.activity.Activity, p.body)
	p.pickup.tick(t, plan.activity.Activity, p.body, p.mishaps)
	if p.accel != nil {
		p.accel.tick(p.body)
	}
}

func (p *Passenger) beatUntil(t float64) {
	if p.heart.coming().T <= t {
		tell(p.opts.OnBeat, p.heart.coming())
		p.body.pulse(p.heart.coming().T)
		p.heart.beat()
	}
}

func tell[T any](listener func(T), truth T) {
	if listener != nil {
		listener(truth)
	}
}

func digitise(mv float64) float64 {
	return roundTo(dsp.Clamp(mv, -railMV, railMV), voltageStepMV)
}

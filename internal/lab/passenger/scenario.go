package passenger

import (
	"slices"
	"time"
)

// Scenario is what befalls the passenger at the onset. The empty one is an
// ordinary flight.
type Scenario string

// In these scenarios the heart stops pumping.
const (
	Asystole         Scenario = "asystole"
	Fibrillation     Scenario = "fibrillation"      // coarse, of the ventricles
	FineFibrillation Scenario = "fine_fibrillation" // about a tenth as high as the R wave
	Convulsion       Scenario = "convulsion"        // an arrest that a long fit soon hides
	Collapse         Scenario = "collapse"          // an arrest behind a pillow
	FallsBack        Scenario = "falls_back"        // an arrest while leaning forward
)

// In these the rhythm is wrong, but the person stays upright and breathes.
const (
	VentricularTachycardia Scenario = "ventricular_tachycardia" // 170 to 220 wide beats a minute
	Bradycardia            Scenario = "bradycardia"             // about 30 a minute
	Tachycardia            Scenario = "tachycardia"             // about 170 narrow beats a minute
	Irregular              Scenario = "irregular"               // atrial fibrillation
)

// These only look like an emergency to a careless monitor.
const (
	Restless        Scenario = "restless"         // never still for long
	Bag             Scenario = "bag"              // the person leaves, and a bag takes the seat
	PassengerChange Scenario = "passenger_change" // the person leaves, and another sits down
	Pillow          Scenario = "pillow"           // comes between the back and both electrodes
	Coat            Scenario = "coat"             // leaves a small, differentiated ECG
	Slide           Scenario = "slide"            // sideways, off one electrode
	Rail            Scenario = "rail"             // the amplifier creeps to its limit
	Fade            Scenario = "fade"             // the coupling goes, with no movement
	Tremor          Scenario = "tremor"           // of 4 to 7 Hz, like fibrillation
	Scratching      Scenario = "scratching"       // in bouts
	Kicks           Scenario = "kicks"            // from the seat behind
	Apnoea          Scenario = "apnoea"           // the breath stops for a while, and the heart does not
)

var (
	arrests     = []Scenario{Asystole, Fibrillation, FineFibrillation, Convulsion, Collapse, FallsBack}
	arrhythmias = []Scenario{VentricularTachycardia, Bradycardia, Tachycardia, Irregular}
	harmless    = []Scenario{Restless, Bag, PassengerChange, Pillow, Coat, Slide, Rail, Fade, Tremor, Scratching, Kicks, Apnoea}
)

// Scenarios lists them all, the emergencies first.
var Scenarios = slices.Concat(arrests, arrhythmias, harmless)

// Arrest reports whether the heart stops pumping in the scenario.
func (s Scenario) Arrest() bool { return slices.Contains(arrests, s) }

// Emergency reports whether the crew should hear of the scenario.
func (s Scenario) Emergency() bool { return s.Arrest() || slices.Contains(arrhythmias, s) }

// DefaultOnset is when a scenario begins unless Options gives another time.
const DefaultOnset = 40 * time.Second

// Rhythm is a heart rhythm, by its name in WFDB annotations.
type Rhythm string

const (
	rhythmSinus       Rhythm = "N"
	rhythmAsystole    Rhythm = "ASYS"
	rhythmVF          Rhythm = "VF"
	rhythmVT          Rhythm = "VT"
	rhythmBradycardia Rhythm = "SBR"
	rhythmSVT         Rhythm = "SVTA"
	rhythmAF          Rhythm = "AFIB"
)

// RhythmChange is the start of a rhythm, in seconds.
type RhythmChange struct {
	T      float64
	Rhythm Rhythm
}

// Fate is the course of an emergency, in seconds from the start of the flight.
// What never happens has the time +Inf.
type Fate struct {
	// Rhythm takes the place of the sinus rhythm at RhythmS. It is empty if the heart stays well.
	Rhythm  Rhythm
	RhythmS float64
	// HeartStopsS is RhythmS in an arrest.
	HeartStopsS float64
	// BreathStopsS is the end of regular breathing after an arrest, and Gasps
	// tells whether agonal gasps follow it.
	BreathStopsS float64
	Gasps        bool
}

// Fate tells what will become of the passenger, without simulating the flight.
func (o Options) Fate() Fate { return newScript(o).Fate }

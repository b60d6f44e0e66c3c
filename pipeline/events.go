package pipeline

import "github.com/seatecg/seatecg/appraisal"

// An Event is one result of the pipeline. Its times are seconds from the start
// of the recording. Events of one type come in order of time, but for an [Episode].
type Event interface {
	// Type is the event's name in JSON output and in stored flights.
	Type() string
}

// Quality is the verdict on one step of 0.8 s. The steps tile the recording,
// so the last may be shorter.
type Quality struct {
	Start  float64 `json:"start"`
	End    float64 `json:"end"`
	Usable bool    `json:"usable"`
	// P is the probability that the beats of this step are right.
	P float64 `json:"p"`
	// Lead names the lead that this verdict and its beats are from, and
	// UsableLeads counts the usable ones, where there are several.
	Lead        string `json:"lead,omitempty"`
	UsableLeads int    `json:"usable_leads,omitempty"`
	// Reason says why the step is not usable.
	Reason Reason `json:"reason,omitempty"`
	// ECGOnly says that the forces were lost, so that the model for the ECG alone
	// stood in for one that needs them.
	ECGOnly bool `json:"ecg_only,omitempty"`
	// Because lists the features that weighed most against the step, if
	// Options.Explain is set and the model refused it.
	Because []Cause `json:"because,omitempty"`
}

// Reason names why time is not usable.
type Reason string

// The reasons, from the most to the least certain.
const (
	ReasonGap       = Reason(appraisal.Gap)       // samples were lost
	ReasonNoContact = Reason(appraisal.NoContact) // the back is off the electrodes
	ReasonSaturated = Reason(appraisal.Saturated) // the ECG lies on a rail
	ReasonNoBeats   = Reason(appraisal.NoBeats)   // nothing like a heartbeat is near
	ReasonNoise     = Reason(appraisal.Noise)     // artifact swamps the ECG, or the model does not trust the beats
)

// Cause is one feature's part in a verdict.
type Cause struct {
	Feature string  `json:"feature"`
	Value   float64 `json:"value"`
	// LogOdds is what this value costs, against that of a typical good step.
	LogOdds float64 `json:"log_odds"`
}

// Contact is a change in whether the back rests on the electrodes.
type Contact struct {
	T     float64      `json:"t"`
	State ContactState `json:"state"`
}

// ContactState is ContactOff until a Contact event says otherwise.
type ContactState string

// The contact states.
const (
	ContactOff ContactState = "off"
	ContactOn  ContactState = "on"
)

// Gap is a stretch in which ECG samples were lost.
type Gap struct {
	Start float64 `json:"start"`
	End   float64 `json:"end"`
	// Bridged says that it was so short that the analysis drew a curve across it,
	// and went on. The samples themselves stay lost.
	Bridged bool `json:"bridged,omitempty"`
}

// Beat is one heartbeat, at the time of its R wave.
type Beat struct {
	T    float64  `json:"t"`
	Kind BeatKind `json:"kind"`
	// Class is empty in a flight from a release that had no classes.
	Class BeatClass `json:"class,omitempty"`
	// Family is shared by the beats of one shape, in the lead that the step's
	// Quality names. It counts from 1, and is 0 for a beat like no other.
	Family int `json:"family,omitempty"`
}

// BeatClass says where a beat arose, after ANSI/AAMI EC57.
type BeatClass string

// The classes. S and V are the beats of kind BeatEctopic.
const (
	ClassN BeatClass = "N" // normal, or bundle branch block
	ClassS BeatClass = "S" // supraventricular ectopic
	ClassV BeatClass = "V" // ventricular ectopic
	ClassP BeatClass = "P" // paced
	ClassQ BeatClass = "Q" // cannot tell
)

// ClassCounts counts the beats of each class.
type ClassCounts struct {
	N int `json:"N"`
	S int `json:"S"`
	V int `json:"V"`
	P int `json:"P"`
	Q int `json:"Q"`
}

// Add counts one beat.
func (c *ClassCounts) Add(class BeatClass) {
	switch class {
	case ClassN:
		c.N++
	case ClassS:
		c.S++
	case ClassV:
		c.V++
	case ClassP:
		c.P++
	case ClassQ:
		c.Q++
	}
}

// BeatKind says whether a beat belongs to the person's prevailing rhythm.
type BeatKind string

// The kinds of beat. Only intervals between two normal beats count for HRV.
const (
	BeatNormal  BeatKind = "normal"
	BeatEctopic BeatKind = "ectopic"
	BeatUnknown BeatKind = "unknown"
)

// Block is a stretch of 2 to 5 minutes that is usable throughout.
type Block struct {
	Start float64 `json:"start"`
	End   float64 `json:"end"`
	// HRV is nil where the rhythm makes it meaningless, and Reason says why.
	HRV    *HRV   `json:"hrv"`
	Reason string `json:"reason,omitempty"`
	// RR holds every interval between two successive beats of the block.
	RR []Interval `json:"rr"`
	// Median is nil without Options.Waves, or if too few beats had one shape.
	Median *MedianBeat `json:"median_beat,omitempty"`
	// BridgedSamples counts the lost samples that the analysis bridged in the block.
	BridgedSamples int `json:"bridged_samples"`
}

// Interval is the time from one beat to the next.
type Interval struct {
	// T is the time of the beat that ends the interval.
	T  float64 `json:"t"`
	MS float64 `json:"ms"`
	// NN marks a normal-to-normal interval.
	NN bool `json:"nn"`
}

// HRV holds the measures of the 1996 Task Force, on normal-to-normal intervals.
type HRV struct {
	MeanNNMS float64 `json:"mean_nn_ms"`
	SDNNMS   float64 `json:"sdnn_ms"`
	RMSSDMS  float64 `json:"rmssd_ms"`
	// PNN50Percent is the share of successive differences above 50 ms.
	PNN50Percent float64 `json:"pnn50_percent"`
	SD1MS        float64 `json:"sd1_ms"`
	SD2MS        float64 `json:"sd2_ms"`
	// LFMS2 and HFMS2 are the power in 0.04–0.15 Hz and 0.15–0.4 Hz.
	LFMS2 float64 `json:"lf_ms2"`
	HFMS2 float64 `json:"hf_ms2"`
	// LFHF is their ratio, DFAAlpha1 the exponent of detrended fluctuation over 4
	// to 16 beats, and SampleEntropy that for m = 2 and r = 0.2 SDNN. Each is nil
	// where it is not defined, and in a flight from a release that lacked it.
	LFHF          *float64 `json:"lf_hf,omitempty"`
	DFAAlpha1     *float64 `json:"dfa_alpha1,omitempty"`
	SampleEntropy *float64 `json:"sample_entropy,omitempty"`
}

// FlightHRV holds the measures over all blocks that have HRV.
type FlightHRV struct {
	// NNS is the time in normal-to-normal intervals that they rest on.
	NNS    float64 `json:"nn_s"`
	SDNNMS float64 `json:"sdnn_ms"`
	// SDANNMS is the standard deviation of the mean interval of each 5 minutes.
	// Segments counts those with 2 minutes of intervals; below three it is nil.
	SDANNMS  *float64 `json:"sdann_ms,omitempty"`
	Segments int      `json:"segments"`
}

// Summary totals a recording. It is the last event.
type Summary struct {
	DurationS float64 `json:"duration_s"`
	UsableS   float64 `json:"usable_s"`
	GapS      float64 `json:"gap_s"`
	Beats     int     `json:"beats"`
	Ectopic   int     `json:"ectopic"`
	Blocks    int     `json:"blocks"`
	BlocksS   float64 `json:"blocks_s"`
	// Classes is zero in a flight from a release that had no classes.
	Classes ClassCounts `json:"classes,omitzero"`
	// Episodes has an entry for each kind that was found.
	Episodes map[EpisodeKind]EpisodeTotal `json:"episodes,omitempty"`
	// ECGOnlyS is the time in steps that are marked ECGOnly.
	ECGOnlyS float64 `json:"ecg_only_s,omitempty"`
	// HeartRateBPM is the mean rate over usable time, or nil if that holds no
	// two successive beats.
	HeartRateBPM *float64 `json:"heart_rate_bpm"`
	// HRV is nil if no block has any.
	HRV *FlightHRV `json:"hrv,omitempty"`
	// Warnings are sentences on what is absent or implausible, and why.
	Warnings []string `json:"warnings,omitempty"`
}

// Type returns "quality".
func (Quality) Type() string { return "quality" }

// Type returns "contact".
func (Contact) Type() string { return "contact" }

// Type returns "gap".
func (Gap) Type() string { return "gap" }

// Type returns "beat".
func (Beat) Type() string { return "beat" }

// Type returns "block".
func (Block) Type() string { return "block" }

// Type returns "summary".
func (Summary) Type() string { return "summary" }

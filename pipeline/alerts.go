package pipeline

// Alert is the start or the end of a rhythm that someone should know of.
type Alert struct {
	// T is the time of the last sample that the decision used.
	T        float64    `json:"t"`
	Kind     AlertKind  `json:"kind"`
	State    AlertState `json:"state"`
	Priority Priority   `json:"priority"`
	// Evidence says in a sentence what was seen.
	Evidence string `json:"evidence"`
	// Strip is the ECG behind an alert that is raised.
	Strip *Strip `json:"strip,omitempty"`
}

// AlertKind names a rhythm.
type AlertKind string

// The kinds of alert.
const (
	AlertAsystole     AlertKind = "asystole"
	AlertFibrillation AlertKind = "fibrillation" // ventricular fibrillation or flutter
	AlertBradycardia  AlertKind = "bradycardia"
	AlertTachycardia  AlertKind = "tachycardia"
	AlertIrregular    AlertKind = "irregular" // as in atrial fibrillation
	// AlertVentricularTachycardia is a sustained fast rhythm of wide beats.
	// AlertTachycardia is raised beside it.
	AlertVentricularTachycardia AlertKind = "ventricular_tachycardia"
	// AlertCollapse says that someone who was there shows neither a heartbeat
	// nor breathing, and that the ECG cannot say why.
	AlertCollapse AlertKind = "collapse"
)

// AlertState says whether an alert begins or ends.
type AlertState string

// The states of an alert. They alternate for each kind.
const (
	AlertRaised  AlertState = "raised"
	AlertCleared AlertState = "cleared"
)

// Priority says how soon an alert needs a person.
type Priority string

// The priorities, from the highest.
const (
	PriorityUrgent   Priority = "urgent"   // asystole, fibrillation and ventricular tachycardia
	PriorityWarning  Priority = "warning"  // collapse, bradycardia and tachycardia
	PriorityAdvisory Priority = "advisory" // an irregular rhythm
)

// Strip is up to 10 s of ECG, filtered to 0.5–35 Hz.
type Strip struct {
	// Lead names the lead, where there are several.
	Lead   string  `json:"lead,omitempty"`
	Start  float64 `json:"start"`
	RateHz float64 `json:"rate_hz"`
	// Unit is "mV", or empty for uncalibrated counts.
	Unit string `json:"unit"`
	// Samples are 0 where the signal was lost.
	Samples []float32 `json:"samples"`
}

// Watch is a change in whether the rhythm can be watched, and if not, why.
type Watch struct {
	T     float64    `json:"t"`
	State WatchState `json:"state"`
}

// WatchState is WatchSearching until a Watch event says otherwise.
type WatchState string

// The states of the rhythm watch. In all but WatchWatching and
// WatchBreathingNoECG, the absence of an alert says nothing about the person.
const (
	WatchWatching    WatchState = "watching"
	WatchSearching   WatchState = "searching"    // no heartbeat has been seen in this sitting, or the electrodes have lost it
	WatchNoContact   WatchState = "no_contact"   // the back is off the electrodes
	WatchMoving      WatchState = "moving"       // the person is
	WatchTurbulence  WatchState = "turbulence"   // the seat is: all forces swing together
	WatchSaturated   WatchState = "saturated"    // the ECG lies on a rail
	WatchNoisy       WatchState = "noisy"        // noise hides the beats
	WatchSensorFault WatchState = "sensor_fault" // samples are lost, or stuck at one value
	// WatchBreathingNoECG says that the ECG is lost while regular breathing goes
	// on. If that stops too, AlertCollapse is raised.
	WatchBreathingNoECG WatchState = "breathing_no_ecg"
)

// Breathing is the rate of the breaths that the forces showed in up to 30 s.
// Time in which they showed no regular breathing has no event.
type Breathing struct {
	Start      float64 `json:"start"`
	End        float64 `json:"end"`
	RatePerMin float64 `json:"rate_per_min"`
}

// Acknowledgement records that the crew has seen an alert. The pipeline never
// gives one; it is stored among a flight's events.
type Acknowledgement struct {
	T    float64   `json:"t"`
	Kind AlertKind `json:"kind"`
	// RaisedT is the T of the alert.
	RaisedT float64 `json:"raised_t"`
}

// Limits say when the rhythm watch raises an alert. A zero field takes its default.
type Limits struct {
	// AsystoleS is the time without a beat: 4 s.
	AsystoleS float64
	// BradycardiaBPM bounds the mean rate over 4 intervals: 40 a minute.
	BradycardiaBPM float64
	// TachycardiaBPM bounds the mean rate over 16 intervals: 140 a minute.
	TachycardiaBPM float64
}

// Type returns "alert".
func (Alert) Type() string { return "alert" }

// Type returns "watch".
func (Watch) Type() string { return "watch" }

// Type returns "breathing".
func (Breathing) Type() string { return "breathing" }

// Type returns "acknowledgement".
func (Acknowledgement) Type() string { return "acknowledgement" }

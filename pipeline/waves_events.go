package pipeline

// Marks are the onset, peak and end of a beat's waves, in seconds. The three of
// a wave are nil if it is not there, or was not recorded whole.
type Marks struct {
	POn     *float64 `json:"p_on"`
	PPeak   *float64 `json:"p_peak"`
	POff    *float64 `json:"p_off"`
	QRSOn   *float64 `json:"qrs_on"`
	QRSPeak *float64 `json:"qrs_peak"`
	QRSOff  *float64 `json:"qrs_off"`
	TOn     *float64 `json:"t_on"`
	TPeak   *float64 `json:"t_peak"`
	TOff    *float64 `json:"t_off"`
}

// InOrder returns the marks from POn to TOff.
func (m Marks) InOrder() [9]*float64 {
	return [...]*float64{m.POn, m.PPeak, m.POff, m.QRSOn, m.QRSPeak, m.QRSOff, m.TOn, m.TPeak, m.TOff}
}

// Waves holds the marks of one beat. It comes some seconds after that Beat, and
// never during ventricular fibrillation.
type Waves struct {
	// T is that of the Beat.
	T float64 `json:"t"`
	Marks
	// Cleaned says that the marks were found after Options.Clean had changed the beat.
	Cleaned bool `json:"cleaned,omitempty"`
}

// Type returns "waves".
func (Waves) Type() string { return "waves" }

// MedianBeat is the median of the normal beats of the commonest shape in a block or strip, as
// they were recorded. Capacitive coupling is a high-pass filter that bends ST
// and T, so its figures are not those of a diagnostic ECG.
type MedianBeat struct {
	// Beats is the number that went into it.
	Beats int `json:"beats"`
	// Marks and Start count from the R wave.
	Marks Marks    `json:"marks"`
	PRMS  *float64 `json:"pr_ms"`
	QRSMS float64  `json:"qrs_ms"`
	QTMS  *float64 `json:"qt_ms"`
	// QT is corrected by the mean interval, RRMS.
	RRMS            float64  `json:"rr_ms"`
	QTcBazettMS     *float64 `json:"qtc_bazett_ms"`
	QTcFridericiaMS *float64 `json:"qtc_fridericia_ms"`
	// STMV is the level 80 ms after the end of QRS, or nil if the lead is not in millivolts.
	STMV   *float64 `json:"st_mv"`
	Start  float64  `json:"start"`
	RateHz float64  `json:"rate_hz"`
	// Samples are in the unit of the lead, from the isoelectric level.
	Samples []float32 `json:"samples"`
}

// LeadWaves holds the waves of every lead in a strip of about 10 s, and the intervals
// of the leads together. With several leads it comes about once a minute of usable time.
type LeadWaves struct {
	// Start and End are the times of the strip's first and last Beat.
	Start float64 `json:"start"`
	End   float64 `json:"end"`
	// Marks run from the earliest onset of each wave to its latest end, without the
	// outermost leads. They count from the same moment as those of each lead.
	Marks Marks    `json:"marks"`
	PRMS  *float64 `json:"pr_ms"`
	QRSMS float64  `json:"qrs_ms"`
	QTMS  *float64 `json:"qt_ms"`
	// QT is corrected by the strip's mean interval, RRMS.
	RRMS            float64  `json:"rr_ms"`
	QTcBazettMS     *float64 `json:"qtc_bazett_ms"`
	QTcFridericiaMS *float64 `json:"qtc_fridericia_ms"`
	// Leads leaves out those in which too few usable beats had one shape.
	Leads []LeadBeat `json:"leads"`
}

// Type returns "lead_waves".
func (LeadWaves) Type() string { return "lead_waves" }

// LeadBeat is the median beat of one lead in a strip.
type LeadBeat struct {
	Lead string `json:"lead"`
	MedianBeat
}

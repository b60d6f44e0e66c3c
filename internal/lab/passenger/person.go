package passenger

import "github.com/seatecg/seatecg/sensors"

// person holds what differs between people and stays the same in a flight.
type person struct {
	restingBPM float64
	// breathingSway and pressureSway are the shares of an RR interval by which
	// it follows breathing, and the 0.1 Hz waves of blood pressure.
	breathingSway, pressureSway float64
	breathHz                    float64
	// ventricularShare and atrialShare are the chances that a beat is a PVC or a PAC.
	ventricularShare, atrialShare float64

	axisDeg, ventricularAxisDeg float64
	// heightMV is the size of the R wave along the axis. The S and T waves are
	// given as shares of it.
	heightMV, sShare, tShare float64
	// qrsStretch is the width of the QRS complex against the usual one.
	qrsStretch, prS float64

	// loadN is the mean force on a sensor.
	loadN float64
	// clothing is its thickness against a shirt and a light pullover, and
	// staticMV the charge it holds: synthetic fibres hold more.
	clothing, staticMV float64
	// restlessness multiplies the time spent moving.
	restlessness float64

	// breathMV and recoilMV are the waves that a breath and a beat's recoil make
	// on settled clothes. The latter rings at recoilHz.
	breathMV, recoilMV, recoilHz float64
	// A hollow back spans hollowSensor without touching it.
	hollow       bool
	hollowSensor int
}

func newPerson(seed uint64) *person {
	const youngShare, hollowShare = 0.15, 0.15
	r := newRandom(seed, personStream)
	vagalTone := r.scale(0.5, 1.8)
	who := &person{
		restingBPM:         r.between(56, 84),
		breathingSway:      0.03 * vagalTone,
		pressureSway:       0.02 * vagalTone * r.scale(0.7, 1.4),
		breathHz:           r.between(0.2, 0.3),
		ventricularShare:   r.scale(0.0003, 0.006),
		atrialShare:        r.scale(0.0005, 0.005),
		axisDeg:            r.between(5, 75),
		ventricularAxisDeg: r.between(10, 60) + 180*float64(r.IntN(2)),
		heightMV:           r.scale(0.9, 1.9),
		sShare:             r.between(0.15, 0.5),
		tShare:             r.between(0.15, 0.38),
		qrsStretch:         r.between(0.88, 1.2),
		prS:                r.between(0.14, 0.19),
		loadN:              r.between(6, 12),
		clothing:           r.scale(0.6, 1.7),
		staticMV:           r.scale(12, 28),
		restlessness:       r.scale(0.65, 1.5),
		breathMV:           r.scale(0.08, 0.8),
		recoilMV:           r.scale(0.015, 0.2),
		recoilHz:           r.between(3, 5.5),
		hollow:             r.chance(hollowShare),
		hollowSensor:       r.IntN(sensors.ForceSensors),
	}
	if r.chance(youngShare) {
		// A strong sinus arrhythmia: the interval swings by a fifth to a third with each breath.
		who.breathingSway = r.between(0.1, 0.17)
	}
	return who
}

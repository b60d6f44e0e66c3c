package movement

const (
	// RateHz is the rate of the raw samples in a Window.
	RateHz = 500
	// stepLen is the number of samples in a step of 0.8 s.
	stepLen = 400
	// marginLen is the most that a Window holds on each side of its step.
	marginLen = 3 * stepLen
	// windowLen is the most that it holds in all.
	windowLen = stepLen + 2*marginLen
)

// Rest names the class in which the person is still.
const Rest = "rest"

// A Window is one step of 0.8 s with the signal around it. Fitting and
// classifying both get their windows from a Cutter, so they cannot disagree.
type Window struct {
	// Start and End are those of the step, in seconds.
	Start, End float64
	// ECG is the lead at RateHz, unfiltered and in its own unit. It reaches
	// marginLen to each side of the step, or as far as a gap or an end of the
	// recording. It is empty if samples of the step itself were lost.
	ECG []float64
	// ECG[From:To] is the step, and First is the index of ECG[0] in the recording.
	From, To int
	First    int64
	// Beats are the places in ECG of the R waves, whether usable or not, since
	// the artifact is the evidence.
	Beats []int

	features features
}

// A run is successive windows of one class, none of them empty. Their margins
// may reach into time of another class.
type run struct {
	class   int
	windows []Window
}

// A lesson is what a method is fitted on. Every class has at least one run.
type lesson struct {
	classes []string
	runs    []run
}

// A method is one way to tell movements apart. Its exported fields are stored
// in the model file as JSON. Only fit changes it, so pipelines may share it.
type method interface {
	fit(l lesson) error
	// check reports whether what was loaded is whole, for that many classes.
	check(classes int) error
	newScorer() scorer
}

// A scorer is given the windows of one recording in order, but for the empty
// ones. It sets a score for each class, the higher the likelier, or returns false
// if it cannot tell. It keeps no reference to the window, and allocates nothing.
type scorer func(dst []float64, w *Window) bool

// A recipe says how to make a method, and how to use its scores.
type recipe struct {
	blank func() method
	// reach is the number of steps to each side whose scores are added to a
	// step's own, at most maxReach.
	reach int
	// raw says that the method reads Window.ECG, which fitting then has to keep.
	raw bool
	// inUnits says that the method goes by the size of the ECG, and so by its unit.
	inUnits bool
}

const maxReach = 5

// recipes holds the methods under their names in the model file.
var recipes = map[string]recipe{
	forestOnECG:      {blank: func() method { return &forest{} }, reach: maxReach, inUnits: true},
	forestOnPressure: {blank: func() method { return &forest{pressure: true} }, reach: 1},
	"pca":            {blank: func() method { return &pca{} }, reach: maxReach, raw: true},
	"dwt":            {blank: func() method { return &dwt{} }, reach: maxReach, raw: true, inUnits: true},
	"lms":            {blank: func() method { return &lms{gaborNet: gaborNet{fine: true}} }, reach: maxReach, raw: true, inUnits: true},
}

// recipeOf returns a method as a version of the model file means it. Those of
// version 1 are still run as they were, but no longer fitted.
func recipeOf(name string, version int) (recipe, bool) {
	r, ok := recipes[name]
	if version > 1 {
		return r, ok
	}
	switch name {
	case forestOnECG:
		r.blank, r.reach = func() method { return &forest{version1: true} }, 4
	case "pca":
		r.blank = func() method { return &pca{version1: true} }
	case "lms":
		r.blank = func() method { return &lms{} }
	}
	return r, ok
}

package motion

// features are what the default method knows of a step.
type features struct{}

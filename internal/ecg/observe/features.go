package observe

import (
	"fmt"
	"slices"
)

// NumFeatures is the length of a step's feature vector.
const NumFeatures = 2*numWindows*perWindow + (context+1)*int(numMeasures)

// A Group is a family of features.
type Group int

// The groups, in the order of the feature vector.
const (
	// Paper holds the 35 features of Schumm et al., in mV and N.
	Paper Group = iota
	// Relative holds the same against the size of the QRS complex and the level
	// of the pressure, so that they carry over to other people and other units.
	Relative
	// Plausibility holds what the detector makes of a step and its neighbours.
	Plausibility
)

// A Feature describes one place in the feature vector. Stored models refer to
// it by name, so a name keeps its meaning for ever.
type Feature struct {
	Name     string
	Group    Group
	Pressure bool // it needs the force sensors
}

// Features describes the feature vector.
var Features = func() (all []Feature) {
	for group, names := range windowNames {
		for window := range numWindows {
			for i, name := range names {
				all = append(all, Feature{fmt.Sprintf("%s_%ds_ago", name, window), Group(group), i >= firstPressure})
			}
		}
	}
	for _, reach := range [context + 1]string{"", "_near", "_around"} {
		for _, name := range measureNames {
			all = append(all, Feature{Name: name + reach, Group: Plausibility})
		}
	}
	return all
}()

// FeatureIndex returns the place of the named feature, or -1.
func FeatureIndex(name string) int {
	return slices.IndexFunc(Features, func(f Feature) bool { return f.Name == name })
}

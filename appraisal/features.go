package appraisal

import (
	"fmt"
	"slices"
)

const (
	numWindowFeatures = 2 * numWindows * perWindow
	numFeatures       = numWindowFeatures + (contextSteps+1)*numSQIs
)

// A Group is a family of features.
type Group int

// The groups, in the order of a step's features.
const (
	// Paper holds the 35 features of Schumm et al., in mV and N.
	Paper Group = iota
	// Relative holds the same against the size of the QRS complex and the level
	// of the pressure, so that they carry over to other people and other units.
	Relative
	// SQI holds the signal quality indices, which tell what the detector makes of
	// a step and its neighbours.
	SQI
)

// A Feature describes one place in [Step.Features]. Stored models refer to it by
// name, so a name keeps its meaning for ever. Its place may change.
type Feature struct {
	Name     string
	Group    Group
	Pressure bool // it needs the force sensors
	words    string
}

// A naming is the name of a feature, and what it shows in words for people.
type naming struct{ name, words string }

var features = func() (all []Feature) {
	for group, namings := range windowNamings {
		for window := range numWindows {
			for i, n := range namings {
				all = append(all, Feature{fmt.Sprintf("%s_%ds_ago", n.name, window), Group(group), i >= firstPressure, n.words})
			}
		}
	}
	for _, reach := range [contextSteps + 1]string{"", "_near", "_around"} {
		for _, n := range sqiNamings {
			all = append(all, Feature{Name: n.name + reach, Group: SQI, words: n.words})
		}
	}
	return all
}()

// Features lists the features of a step, in order.
func Features() []Feature { return slices.Clone(features) }

// FeatureIndex returns the place of the named feature, or -1.
func FeatureIndex(name string) int {
	return slices.IndexFunc(features, func(f Feature) bool { return f.Name == name })
}

// Describe says in a short phrase what is amiss when the named feature speaks
// against a step. Several features share a phrase.
func Describe(feature string) string {
	if i := FeatureIndex(feature); i >= 0 {
		return features[i].words
	}
	return feature
}

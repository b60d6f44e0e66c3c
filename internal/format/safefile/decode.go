package safefile

import (
	"encoding/json"
	"fmt"
)

// Decode fills state from JSON, and refuses any version but want. version points
// to that field of state. A later version is refused as that, even where its
// fields no longer fit.
func Decode[T any](text []byte, state *T, version *int, want int) error {
	err := json.Unmarshal(text, state)
	if *version != want && (err == nil || *version != 0) {
		return fmt.Errorf("this release reads version %d, not %d", want, *version)
	}
	return err
}

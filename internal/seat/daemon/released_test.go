package daemon

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/seatecg/seatecg/internal/lab/testenv"
)

// The first release wrote the file in flight 1, after "seatecg consent give".
func TestAReleasedPassengerIsRemembered(t *testing.T) {
	text, err := os.ReadFile("testdata/passenger-released.json")
	testenv.Must(t, err)
	dir := t.TempDir()
	testenv.Must(t, os.WriteFile(filepath.Join(dir, "passenger.json"), text, 0o600))
	got, err := loadMemory(dir)
	testenv.Must(t, err)
	if want := (memory{Consent: ConsentGiven, Flights: []int{1}}); !got.equal(want) {
		t.Errorf("remembered %+v, want %+v", got, want)
	}
}

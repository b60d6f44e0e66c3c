package seat

import (
	"os"
	"path/filepath"
	"testing"
	"testing/synctest"

	"github.com/seatecg/seatecg/internal/lab/testenv"
)

// The first release wrote the file, in a simulated asystole that no broker heard of.
func TestAReleasedOutboxIsDelivered(t *testing.T) {
	text, err := os.ReadFile("testdata/outbox-released.json")
	testenv.Must(t, err)
	synctest.Test(t, func(t *testing.T) {
		dir := t.TempDir()
		testenv.Must(t, os.WriteFile(filepath.Join(dir, "outbox-12A.json"), text, 0o600))
		c := new(cabin)
		testenv.Must(t, begin(t, Options{Dir: dir}, c).Close())
		c.expect(t, "asystole raised", "asystole interrupted")
		if a := c.alerts[0]; a.ID != "s2yhdm2d3m-1" || a.Flight != 1 || a.T != 45.8 || len(a.Strip.Samples) != 1250 {
			t.Errorf("delivered %.200v", a)
		}
	})
}

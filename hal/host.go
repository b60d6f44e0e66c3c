package hal

import (
	"fmt"
	"time"

	"periph.io/x/host/v3"

	"github.com/seatecg/seatecg/sensors"
)

// InitHost registers the board's own buses and pins. Hardware that is missing
// is no error here: Open names what it needs and cannot find.
func InitHost() error {
	if _, err := host.Init(); err != nil {
		return fmt.Errorf("look for the board's buses: %w", err)
	}
	return nil
}

// SystemClock returns the machine's monotonic clock.
func SystemClock() sensors.Clock { return systemClock{start: time.Now()} }

type systemClock struct{ start time.Time }

func (c systemClock) Now() time.Duration  { return time.Since(c.start) }
func (systemClock) Sleep(d time.Duration) { time.Sleep(d) }

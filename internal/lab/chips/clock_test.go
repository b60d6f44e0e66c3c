package chips

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestAClockThatFollowsTakesAndLosesRealTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var c Clock
		began := time.Now()
		c.Sleep(time.Hour)
		c.Follow()
		c.Sleep(time.Second)
		time.Sleep(time.Minute) // the process is held up
		if now, took := c.Now(), time.Since(began); now != time.Hour+61*time.Second || took != 61*time.Second {
			t.Errorf("the clock shows %v after %v", now, took)
		}
	})
}

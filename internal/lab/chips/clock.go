package chips

import "time"

// A Clock is virtual time, which passes only in waits and bus transfers, unless
// it has been told to Follow. The chips get their power at time 0.
type Clock struct {
	now     time.Duration
	powerOn time.Time // on the machine's clock, once that is followed
}

// Follow ties the clock to the machine's from now on: waits take real time, and
// time passes while the process is held up. Further calls change nothing.
func (c *Clock) Follow() {
	if c.powerOn.IsZero() {
		c.powerOn = time.Now().Add(-c.now)
	}
}

// Now returns the time since power-on.
func (c *Clock) Now() time.Duration {
	if !c.powerOn.IsZero() {
		c.now = max(c.now, time.Since(c.powerOn))
	}
	return c.now
}

// Sleep moves the time on by d, if that is positive.
func (c *Clock) Sleep(d time.Duration) {
	c.now += max(d, 0)
	if d > 0 && !c.powerOn.IsZero() {
		time.Sleep(c.now - time.Since(c.powerOn))
	}
	c.Now()
}

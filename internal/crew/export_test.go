package crew

import "time"

// SetClock stops the clock by which certificates are checked.
func (o *Options) SetClock(t time.Time) { o.now = func() time.Time { return t } }

// Cut drops the connection without a goodbye, as a power cut would.
func (c *Conn) Cut() { c.manager.TerminateConnectionForTest() }

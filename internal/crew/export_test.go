package crew

// Cut drops the connection without a goodbye, as a power cut would.
func (c *Conn) Cut() { c.manager.TerminateConnectionForTest() }

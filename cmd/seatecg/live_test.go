package main

import "testing"

func TestLiveDemoAlertsWithinItsFirstMinute(t *testing.T) {
	awaitOnPage(t, "demo --live --seats 3 --duration 60s --speed 20",
		`"simulated":true`, `"1C":`, `"seat":"1B","kind":"asystole","priority":"urgent"`)
}

package config

import (
	"fmt"
	"math"
	"slices"

	"github.com/seatecg/seatecg/hal"
	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/sensors/ads129x"
	"github.com/seatecg/seatecg/sensors/adxl345"
)

// A checker gathers the rules that are broken. Each is written as what must
// hold, so that TOML's nan breaks it.
type checker struct{ problems []problem }

func (k *checker) require(ok bool, key, format string, args ...any) {
	k.requireOfPair(ok, key, "", format, args...)
}

// requireOfPair is for a rule between two keys, of which a file may set either.
func (k *checker) requireOfPair(ok bool, key, other, format string, args ...any) {
	if !ok {
		k.problems = append(k.problems, problem{key: key, other: other, text: fmt.Sprintf(format, args...)})
	}
}

func (c Config) check() []problem {
	var k checker
	_, known := logLevels[c.LogLevel]
	k.require(c.DataDir != "", "data_dir", "must name a folder")
	k.require(known, "log_level", `must be "debug", "info", "warn" or "error", not %q`, c.LogLevel)
	err := words.CheckLabel(c.Aircraft)
	k.require(err == nil, "aircraft", "%v", err)
	c.Storage.check(&k)
	c.Service.check(&k)
	c.ECG.check(&k)
	c.checkLeads(&k)
	c.Force.check(&k, c.ECG)
	c.Accel.check(&k)
	c.Appraisal.check(&k)
	c.checkCleaning(&k)
	c.Alerts.check(&k)
	c.Crew.check(&k)
	c.Collect.check(&k, c.Crew.Seat)
	return k.problems
}

func (c Config) checkCleaning(k *checker) {
	clean := c.Waves.Clean
	k.require(slices.Contains([]string{"none", "pca", "arf", "reference"}, clean), "waves.clean", `must be "none", "pca", "arf" or "reference", not %q`, clean)
	hasReference := c.Force.Chip != "none" || c.Accel.Chip != "none"
	k.require(clean != "reference" || hasReference, "waves.clean", `"reference" needs forces or an accelerometer; set force.chip or accel.chip, or clean by "arf"`)
}

func (e ECG) check(k *checker) {
	k.require(e.Port != "", "ecg.port", `must name an SPI port, such as "SPI0.0"`)
	k.require(e.DRDYPin != "", "ecg.drdy_pin", `must name a pin, such as "GPIO17"`)
	k.require(e.ResetPin == "" || e.ResetPin != e.DRDYPin, "ecg.reset_pin", "must differ from ecg.drdy_pin, which is %q too", e.DRDYPin)
	k.require(slices.Contains([]int{125, 250, 500, 1000}, e.RateHz), "ecg.rate_hz", "must be 125, 250, 500 or 1000, not %d", e.RateHz)
	k.require(slices.Contains([]int{1, 2, 3, 4, 6, 8, 12}, e.Gain), "ecg.gain", "must be 1, 2, 3, 4, 6, 8 or 12, not %d", e.Gain)
	k.require(e.LimitMV == 0 || positive(e.LimitMV), "ecg.limit_mv", "must be above 0, or 0 for no limit, not %g", e.LimitMV)
}

// checkLeads holds the rules that depend on the ECG chip.
func (c Config) checkLeads(k *checker) {
	channels, known := map[string]int{ads129x.ADS1292: 2, ads129x.ADS1298: 8}[c.ECG.Chip]
	k.require(known, "ecg.chip", `must be "ads1292" or "ads1298", not %q`, c.ECG.Chip)
	if !known {
		return
	}
	k.require(c.ECG.Chip != ads129x.ADS1298 || c.ECG.RateHz != 125, "ecg.rate_hz", "must be 250, 500 or 1000 for an ADS1298, not 125")
	leads := hal.Options{ECGChip: c.ECG.Chip, Leads: c.ECG.leadMap()}.FrontEnd().Leads
	lastStart := channels + 1 - len(leads)
	switch {
	case lastStart < 1:
		k.require(false, "ecg.leads", "names %d channels, but ecg.chip is %q, which has %d; leave out leads that are derived from I and II", len(leads), c.ECG.Chip, channels)
	case c.ECG.Channel < 1 || c.ECG.Channel > lastStart:
		k.require(false, "ecg.channel", "must be from 1 to %d, for ecg.leads to fit on the chip's %d channels, not %d", lastStart, channels, c.ECG.Channel)
	default:
		c.checkChannels(k, channels)
	}
}

// checkChannels holds the rules on what each channel carries, for leads that fit on the chip.
func (c Config) checkChannels(k *checker, channels int) {
	wiring := c.Hardware()
	chip := wiring.FrontEnd()
	err := chip.Leads.Check()
	k.require(err == nil, "ecg.leads", "%v", err)

	switch channel := c.ECG.ReferenceChannel; {
	case channel == 0:
		k.require(chip.Channels <= channels, "ecg.reference", "needs a channel after those of ecg.leads, which take all %d or end on the last; set ecg.reference_channel to a free one", channels)
	case !c.ECG.Reference:
		k.require(false, "ecg.reference_channel", "needs ecg.reference = true")
	case channel < 0 || channel > channels:
		k.require(false, "ecg.reference_channel", "must be from 1 to %d, or 0 for the one after the leads, not %d", channels, channel)
	default:
		lead := chip.Leads[channel-1]
		k.require(lead == ads129x.Unused, "ecg.reference_channel", "channel %d carries the lead %s; choose another, or move the lead with ecg.channel", channel, lead)
	}

	drive, ok := c.ECG.rightLegDrive()
	k.require(ok && (drive <= 0 || chip.Uses(drive-1)), "ecg.right_leg_drive", `must be "auto", "off", or the number of a channel in use, not %q`, c.ECG.RightLegDrive)
}

func (a Accel) check(k *checker) {
	k.require(a.Chip == hal.AccelADXL345 || a.Chip == hal.AccelNone, "accel.chip", `must be "adxl345" or "none", not %q`, a.Chip)
	k.require(a.Chip == hal.AccelNone || a.Bus != "", "accel.bus", `must name an I2C bus, such as "I2C1"`)
	k.require(a.Address == adxl345.DefaultAddress || a.Address == adxl345.AltAddress, "accel.address", "must be 0x53 or 0x1D, not %#x (%[1]d)", a.Address)
}

func (f Force) check(k *checker, ecg ECG) {
	k.require(slices.Contains([]string{hal.ForceADS1115, hal.ForceMCP3208, hal.ForceNone}, f.Chip),
		"force.chip", `must be "ads1115", "mcp3208" or "none", not %q`, f.Chip)
	k.require(f.Chip == hal.ForceNone || f.Bus != "", "force.bus", `must name a bus, such as "I2C1" or "SPI1.0"`)
	if f.Chip == hal.ForceMCP3208 {
		k.requireOfPair(f.Bus != Default().Force.Bus, "force.bus", "force.chip", `an MCP3208 needs an SPI port, such as "SPI1.0", not %q`, f.Bus)
		k.require(f.Bus != ecg.Port, "force.bus", "must differ from ecg.port, which is %q too", ecg.Port)
	}
	k.require(f.Address >= 0x48 && f.Address <= 0x4B, "force.address", "must be from 0x48 to 0x4B, not %#x (%[1]d)", f.Address)
	k.require(f.SupplyVolts > 0 && f.SupplyVolts <= 5.5, "force.supply_volts", "must be above 0 and at most 5.5, not %g", f.SupplyVolts)
	k.require(positive(f.DividerOhms), "force.divider_ohms", "must be above 0, not %g", f.DividerOhms)
}

func (a Appraisal) check(k *checker) {
	on, off := a.ContactOnN, a.ContactOffN
	k.require(a.Threshold >= 0 && a.Threshold < 1, "appraisal.threshold", "must lie between 0 and 1, or be 0 for the model's own, not %g", a.Threshold)
	k.require(positive(on), "appraisal.contact_on_n", "must be above 0, not %g", on)
	k.require(positive(off), "appraisal.contact_off_n", "must be above 0, not %g", off)
	if positive(on) && positive(off) {
		k.requireOfPair(off < on, "appraisal.contact_off_n", "appraisal.contact_on_n", "%g must be below appraisal.contact_on_n, which is %g", off, on)
	}
}

func (a Alerts) check(k *checker) {
	k.require(a.AsystoleS >= 2 && a.AsystoleS <= 8, "alerts.asystole_s", "must be from 2 to 8, not %g", a.AsystoleS)
	k.require(a.BradycardiaBPM >= 20 && a.BradycardiaBPM <= 70, "alerts.bradycardia_bpm", "must be from 20 to 70, not %g", a.BradycardiaBPM)
	k.require(a.TachycardiaBPM >= 90 && a.TachycardiaBPM <= 250, "alerts.tachycardia_bpm", "must be from 90 to 250, not %g", a.TachycardiaBPM)
}

func (c Crew) check(k *checker) {
	if c.Broker != "" {
		broker, err := crew.ParseURL(c.Broker)
		k.require(err == nil, "crew.broker", "%v", err)
		k.require(err != nil || broker.Scheme == "mqtts" || c.CAFile+c.CertFile+c.KeyFile == "", "crew.broker", "must start with mqtts://, since certificates are given")
	}
	if c.Broker != "" || c.Seat != "" {
		_, err := crew.ParseSeat(c.Seat)
		k.requireOfPair(err == nil, "crew.seat", "crew.broker", "%v", err)
	}
	err := crew.CheckPrefix(c.Prefix)
	k.require(err == nil, "crew.prefix", "%v", err)
	k.require(c.Encoding == string(crew.JSON) || c.Encoding == string(crew.CBOR), "crew.encoding", `must be "json" or "cbor", not %q`, c.Encoding)
	longest := crew.MaxHeartbeat.Seconds()
	k.require(c.HeartbeatS >= 1 && c.HeartbeatS <= longest, "crew.heartbeat_s", "must be from 1 to %g, not %g", longest, c.HeartbeatS)
	k.requireOfPair((c.CertFile == "") == (c.KeyFile == ""), "crew.key_file", "crew.cert_file", "goes together with crew.cert_file: give both or neither")
}

func positive(v float64) bool { return v > 0 && !math.IsInf(v, 0) }

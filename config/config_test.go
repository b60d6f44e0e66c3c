package config

import (
	"encoding/binary"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"
	"github.com/pelletier/go-toml/v2"

	"github.com/seatecg/seatecg/hal"
	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/format/handfile"
	"github.com/seatecg/seatecg/sensors/ads129x"
)

// load reads text as the file seat.toml in the working directory.
func load(t *testing.T, text string) (Config, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	if err := os.WriteFile("seat.toml", []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Load("seat.toml")
}

func TestDefaultFileIsTheDefaults(t *testing.T) {
	want := Config{
		Version:  version,
		DataDir:  "/var/lib/seatecg",
		LogLevel: "info",
		Storage:  Storage{MaxMB: 4000},
		Service:  Service{EmptyMin: 30},
		ECG:      ECG{Chip: ads129x.ADS1292, Port: "SPI0.0", DRDYPin: "GPIO17", RateHz: hal.DefaultRateHz, Gain: hal.DefaultGain, Channel: 1, RightLegDrive: "auto"},
		Force: Force{
			Chip:        hal.ForceADS1115,
			Bus:         "I2C1",
			Address:     hal.DefaultForceAddress,
			SupplyVolts: hal.DefaultSupplyVolts,
			DividerOhms: hal.DefaultDividerOhms,
		},
		Accel:     Accel{Chip: hal.AccelNone, Bus: "I2C1", Address: hal.DefaultAccelAddress},
		Appraisal: Appraisal{ContactOnN: 4, ContactOffN: 2},
		Waves:     Waves{Enabled: true, Clean: "none"},
		Movement:  Movement{Enabled: true},
		Alerts:    Alerts{AsystoleS: 4, BradycardiaBPM: 40, TachycardiaBPM: 140},
		Crew:      Crew{Prefix: crew.DefaultPrefix, Encoding: string(crew.JSON), HeartbeatS: 5},
		Collect:   Collect{SpreadS: 300, MaxKBPerS: 1000},
	}
	if diff := cmp.Diff(want, Default()); diff != "" {
		t.Error(diff)
	}
	// The marshalled defaults name every field, even one whose default is zero.
	everyKey, err := toml.Marshal(Default())
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{"", DefaultFile(), string(everyKey)} {
		if got, err := load(t, text); err != nil || got != Default() {
			t.Errorf("got %+v, %v from:\n%s", got, err, text)
		}
	}
}

func TestVersion1(t *testing.T) {
	c, err := Load(filepath.Join("testdata", "v1.toml"))
	if err != nil {
		t.Fatal(err)
	}
	hardware := hal.Options{
		ECGPort: "SPI0.1", DRDYPin: "GPIO22", ResetPin: "GPIO27", RateHz: 500, Gain: 4, Reference: true, LimitMV: 150,
		ForceChip: "mcp3208", ForceBus: "SPI1.0", ForceAddress: 74, SupplyVolts: 5, DividerOhms: 4700,
		ECGChip: "ads1292", Channel: 1, AccelChip: "none", AccelBus: "I2C1", AccelAddress: 0x53,
	}
	appraisal := Appraisal{Model: filepath.Join("testdata", "models", "seat.json"), Threshold: 0.7, ContactOnN: 6.5, ContactOffN: 3}
	if diff := cmp.Diff(hardware, c.Hardware()) + cmp.Diff(appraisal, c.Appraisal); diff != "" {
		t.Error(diff)
	}
	if c.DataDir != filepath.Join("testdata", "flüge") || c.Level() != slog.LevelWarn {
		t.Errorf("data folder %q, log level %v", c.DataDir, c.Level())
	}
}

func TestEncodings(t *testing.T) {
	inUTF16 := func(order binary.AppendByteOrder, mark string) func(string) string {
		return func(s string) string {
			var b []byte
			for _, unit := range utf16.Encode([]rune(mark + strings.ReplaceAll(s, "\n", "\r\n"))) {
				b = order.AppendUint16(b, unit)
			}
			return string(b)
		}
	}
	for name, encode := range map[string]func(string) string{
		"BOM":                func(s string) string { return "\uFEFF" + s },
		"CRLF":               func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") },
		"CR":                 func(s string) string { return strings.ReplaceAll(s, "\n", "\r") },
		"UTF-16LE":           inUTF16(binary.LittleEndian, "\uFEFF"),
		"UTF-16BE":           inUTF16(binary.BigEndian, "\uFEFF"),
		"UTF-16LE, unmarked": inUTF16(binary.LittleEndian, ""),
		"UTF-16BE, unmarked": inUTF16(binary.BigEndian, ""),
	} {
		t.Run(name, func(t *testing.T) {
			const text = "data_dir = 'flüge'\n\n[ecg]\n"
			if c, err := load(t, encode(text+"gain = 12\n")); err != nil || c.DataDir != "flüge" || c.ECG.Gain != 12 {
				t.Errorf("got %+v, %v", c, err)
			}
			if _, err := load(t, encode(text+"gain = 5\n")); err == nil || !strings.HasPrefix(err.Error(), "seat.toml:4: ecg.gain:") {
				t.Errorf("got %v, want ecg.gain on line 4", err)
			}
		})
	}
}

func TestANoBreakSpaceIsNamed(t *testing.T) {
	if _, err := load(t, "\nversion =\u00a01"); err == nil || !strings.Contains(err.Error(), "seat.toml:2:") || !strings.Contains(err.Error(), "no-break space") {
		t.Errorf("got %v", err)
	}
}

func TestRefusals(t *testing.T) {
	for _, tc := range []struct{ text, want string }{
		{"\nversion = 2\nnew = 1", ":2: version: this release reads version 1, not 2"},
		{"version = '1'", ":1: version: must be a whole number"},
		{"[ecg]\nrate = 250", ":2: ecg.rate: unknown setting; known here are chip, channel, leads, port, drdy_pin, reset_pin, rate_hz,"},
		{"[ecg]\nGain = 6", ":2: ecg.Gain: unknown setting"},
		{"[egc]\ngain = 6", ":1: egc: unknown setting; known here are version, data_dir, aircraft, log_level, storage, service, ecg, force, accel, appraisal"},
		{"[collect]\nurl = \"https://ground\"", ":2: collect.url: needs seat under [crew]"},
		{"crew.seat = \"1A\"\ncollect.url = \"http://ground\"", ":2: collect.url: flights are health data, so beyond this machine the URL must start with https://"},
		{"gain = 6", ":1: gain: unknown setting; it belongs under [ecg]"},
		{"[ecg]\ndata_dir = 'x'", ":2: ecg.data_dir: unknown setting; it belongs above the first [table]"},
		{"'ecg.gain' = 6", ":1: ecg.gain: unknown setting"},
		{"[[ecg]]", ":1: ecg: must be a table"},
		{"[ecg.gain]\nx = 1", ":1: ecg.gain: must be a whole number"},
		{"[ecg]\ngain = 6.5", ":2: ecg.gain: must be a whole number"},
		{"[ecg]\nreference = 'yes'", ":2: ecg.reference: must be true or false"},
		{"[ecg]\ndrdy_pin = 17", ":2: ecg.drdy_pin: must be text in quotes"},
		{"[ecg]\ngain = 6\ngain = 8", ":3: "},
		{"[ecg]\nport = SPI0.0", ":2: not valid TOML"},
		{"[appraisal]\nthreshold = 0,5", ":2: not valid TOML"},
		{"\ndata_dir = 'fl\xfcge'", ":2: not text in UTF-8 or UTF-16; save it as UTF-8"},
		{"\xff\xfe\x00\x00a\x00\x00\x00", ": not text in UTF-8 or UTF-16"},
		{strings.Repeat("#\n", handfile.MaxBytes), ": larger than the 256 KiB"},
		{"data_dir = ''", ":1: data_dir: must name a folder"},
		{"log_level = 'loud'", ":1: log_level: must be"},
		{"ecg.port = ''", ":1: ecg.port: must name"},
		{"ecg.drdy_pin = ''", ":1: ecg.drdy_pin: must name"},
		{"ecg.reset_pin = 'GPIO17'", ":1: ecg.reset_pin: must differ"},
		{"\necg = {gain = 6, rate_hz = 360}", ":2: ecg.rate_hz: must be 125, 250, 500 or 1000, not 360"},
		{"ecg.gain = 0", ":1: ecg.gain: must be 1, 2"},
		{"ecg.limit_mv = -1", ":1: ecg.limit_mv: must be above 0"},
		{"ecg.chip = 'ads1299'", ":1: ecg.chip: must be"},
		{"ecg = {chip = 'ads1298', rate_hz = 125}", ":1: ecg.rate_hz: must be 250, 500 or 1000 for an ADS1298"},
		{"ecg = {chip = 'ads1298', reference = true}", ":1: ecg.reference: needs a channel after those of ecg.leads, which take all 8"},
		{"ecg = {chip = 'ads1298', leads = 'V1 V2 V3 I II'}", ":1: ecg.leads: the chest leads need I and II for their Wilson terminal"},
		{"ecg.leads = 'I, II, V1'", `:1: ecg.leads: names 3 channels, but ecg.chip is "ads1292", which has 2`},
		{"ecg.leads = 'II ii'", ":1: ecg.leads: lead ii is on channels 1 and 2"},
		{"ecg.leads = '- -'", ":1: ecg.leads: every channel is unused"},
		{"ecg.leads = 'I ref'", `:1: ecg.leads: "ref" is the name of a signal that is no lead`},
		{"ecg.leads = 'I;II'", `:1: ecg.leads: "I;II" is no name for a lead`},
		{"ecg.channel = 0", ":1: ecg.channel: must be from 1 to 2"},
		{"ecg.channel = 3", ":1: ecg.channel: must be from 1 to 2"},
		{"ecg = {channel = 2, leads = 'I II'}", ":1: ecg.channel: must be from 1 to 1"},
		{"ecg = {chip = 'ads1298', channel = 4, leads = 'I II V1'}", ":1: ecg.leads: the chest leads need I and II"},
		{"ecg = {channel = 2, reference = true}", ":1: ecg.reference: needs a channel after"},
		{"ecg.reference_channel = 2", ":1: ecg.reference_channel: needs ecg.reference = true"},
		{"ecg = {reference = true, reference_channel = 1}", ":1: ecg.reference_channel: channel 1 carries the lead ECG"},
		{"ecg = {reference = true, reference_channel = 3}", ":1: ecg.reference_channel: must be from 1 to 2"},
		{"ecg = {reference = true, reference_channel = -1}", ":1: ecg.reference_channel: must be from 1 to 2"},
		{"ecg.right_leg_drive = 'on'", ":1: ecg.right_leg_drive: must be"},
		{"ecg.right_leg_drive = '0'", ":1: ecg.right_leg_drive: must be"},
		{"ecg.right_leg_drive = '2'", ":1: ecg.right_leg_drive: must be"},
		{"accel.chip = 'mpu6050'", ":1: accel.chip: must be"},
		{"accel = {chip = 'adxl345', bus = ''}", ":1: accel.bus: must name"},
		{"accel.address = 53", ":1: accel.address: must be 0x53 or 0x1D, not 0x35 (53)"},
		{"force.chip = 'ads1015'", ":1: force.chip: must be"},
		{"force.bus = ''", ":1: force.bus: must name"},
		{"[force]\nchip = 'mcp3208'", ":2: force.bus: an MCP3208 needs an SPI port"},
		{"[force]\nchip = 'mcp3208'\nbus = 'SPI0.0'", ":3: force.bus: must differ from ecg.port"},
		{"force.address = 48", ":1: force.address: must be from 0x48 to 0x4B, not 0x30 (48)"},
		{"force.supply_volts = 12", ":1: force.supply_volts: must be"},
		{"force.divider_ohms = inf", ":1: force.divider_ohms: must be"},
		{"appraisal.threshold = nan", ":1: appraisal.threshold: must lie between 0 and 1"},
		{"appraisal.threshold = 50", ":1: appraisal.threshold: must lie between 0 and 1"},
		{"appraisal.contact_on_n = -4", ":1: appraisal.contact_on_n: must be above 0"},
		{"appraisal.contact_off_n = 0", ":1: appraisal.contact_off_n: must be above 0"},
		{"[appraisal]\ncontact_on_n = 1", ":2: appraisal.contact_off_n: 2 must be below appraisal.contact_on_n, which is 1"},
		{"alerts.asystole_s = 0", ":1: alerts.asystole_s: must be from 2 to 8"},
		{"alerts.bradycardia_bpm = nan", ":1: alerts.bradycardia_bpm: must be from 20 to 70"},
		{"alerts.tachycardia_bpm = 40", ":1: alerts.tachycardia_bpm: must be from 90 to 250"},
		{"[crew]\nbroker = 'mqtt://localhost'", `:2: crew.seat: "" is not a seat`},
		{"crew.seat = '12/#'", `:1: crew.seat: "12/#" is not a seat`},
		{"crew = {seat = '1A', broker = 'localhost:1883'}", ":1: crew.broker: the broker's URL must be mqtt://"},
		{"crew = {seat = '1A', broker = 'mqtt://me:hunter2@localhost'}", ":1: crew.broker: the broker's URL must not hold"},
		{"crew = {seat = '1A', broker = 'mqtt://localhost', ca_file = 'ca.pem'}", ":1: crew.broker: must start with mqtts://"},
		{"crew.password = 'hunter2'", ":1: crew.password: unknown setting"},
		{"crew.prefix = 'cabin/+'", `:1: crew.prefix: "cabin/+" is not a topic prefix`},
		{"waves.clean = 'ica'", ":1: waves.clean: must be"},
		{"waves.clean = 'reference'\nforce.chip = 'none'", `:1: waves.clean: "reference" needs forces or an accelerometer`},
		{"crew.encoding = 'xml'", ":1: crew.encoding: must be"},
		{"crew.heartbeat_s = 0", ":1: crew.heartbeat_s: must be from 1 to 60"},
		{"crew.cert_file = 'seat.pem'", ":1: crew.key_file: goes together"},
	} {
		t.Run("", func(t *testing.T) {
			_, err := load(t, tc.text)
			if err == nil || !strings.HasPrefix(err.Error(), "seat.toml"+tc.want) || strings.Contains(err.Error(), "\n") || strings.Contains(err.Error(), "hunter2") {
				t.Errorf("%.60q\ngot  %v\nwant seat.toml%s", tc.text, err, tc.want)
			}
		})
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(DefaultFile()))
	f.Add([]byte(`ecg = {"g\u0061in" = 8, '' = {a.b = [1]}}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		c, problems := parse(text)
		if len(problems) > 0 {
			return
		}
		written, err := toml.Marshal(c)
		if err != nil {
			t.Fatal(err)
		}
		if again, problems := parse(written); again != c || len(problems) > 0 {
			t.Errorf("%+v reads back as %+v, %v", c, again, problems)
		}
	})
}

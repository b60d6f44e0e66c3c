package ads129x

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/seatecg/seatecg/sensors"
)

func leadMap(names string) LeadMap { return strings.Fields(names) }

func TestADS1298Transcripts(t *testing.T) {
	for _, tc := range []struct {
		leads     string
		rateHz    int
		registers string
	}{
		{"V6 I II V2 V3 V4 V5 V1", 500, "8600CC00 0000000000000000 0602 0000000000 0F002000 0AE3"},
		{"ii - v1 i", 250, "0600CC00 0081000081818181 0908 0000000000 0F002000 0EC7"},
		{"- E1 E2", 1000, "8500CC00 8100008181818181 0202 0000000000 0F002000 0000"},
	} {
		o := Opts{Chip: ADS1298, RateHz: tc.rateHz, Gain: 6, Leads: leadMap(tc.leads), Channels: len(leadMap(tc.leads))}
		d, err := play(t, resetting+"\n20000000 / 00009200\n4118"+tc.registers+"00\n2118"+strings.Repeat("00", 26)+"/ 0000"+tc.registers+"\n0800"+
			"\n12"+strings.Repeat("00", 28)+"/ 00 C00000"+strings.Repeat("000000", 7)+"7FFFFF", o)
		if err != nil {
			t.Fatal(err)
		}
		var mv [8]float64
		if err := d.Read(mv[:]); err != nil || math.Abs(mv[7]-400) > 1e-9 {
			t.Errorf("%s: got %v, %v, want channel 8 at 400 mV", tc.leads, mv, err)
		}
	}
}

func TestLeadsOfAMap(t *testing.T) {
	for names, want := range map[string]string{
		"V6 I II V2 V3 V4 V5 V1": "II I III aVR aVL aVF V1 V2 V3 V4 V5 V6",
		"back i ii AVF":          "II I III aVR aVL aVF back",
		"E2 - v1 ii":             "E2 V1 II",
	} {
		var got []string
		for _, lead := range NewMontage(leadMap(names), sensors.Signal{Resolution: 1}).Leads() {
			got = append(got, lead.Name)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s gives %v, want %s", names, got, want)
		}
	}
}

func TestDerivedLeads(t *testing.T) {
	channel := sensors.Signal{Unit: "mV"}
	channel.Resolution, channel.Min, channel.Max = Opts{Chip: ADS1298, Gain: 6}.Scale()
	m := NewMontage(LeadMap{"I", "II"}, channel)
	leads, got := m.Leads(), make([]float64, 6)
	codes := rapid.OneOf(rapid.IntRange(-1<<23, 1<<23-1), rapid.SampledFrom([]int{-1 << 23, -1<<23 + 1, 1<<23 - 2, 1<<23 - 1}))
	rapid.Check(t, func(t *rapid.T) {
		i, ii := float64(codes.Draw(t, "I"))*channel.Resolution, float64(codes.Draw(t, "II"))*channel.Resolution
		m.Apply(got, []float64{i, ii})
		clipped := channel.Saturated(i) || channel.Saturated(ii)
		for k, want := range []float64{ii - i, -(i + ii) / 2, i - ii/2, ii - i/2} {
			lead, v := leads[2+k], got[2+k]
			if lead.Saturated(v) != clipped || !clipped && math.Abs(v-want) > 1e-9 || v != math.Round(v/lead.Resolution)*lead.Resolution {
				t.Fatalf("%+v is %v, want %v on its grid, or a rail if clipped (%v)", lead, v, want, clipped)
			}
		}
	})
	m.Apply(got, []float64{sensors.Lost(), channel.Max})
	for k, v := range got {
		if math.IsNaN(v) != (leads[k].Name != "II") {
			t.Errorf("without I, %s is %v", leads[k].Name, v)
		}
	}
}

package rig

import (
	"context"
	"errors"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/seatecg/seatecg/sensors"
)

// leadWorld gives each lead its own level, with a slow wave on top. Lead I is on
// its rail in the third second and missing in the fifth, as is the acceleration.
type leadWorld struct{ *world }

var levelsMV = map[string]float64{"i": 1, "ii": 3, "iii": 2, "avr": -2, "avl": -0.5, "avf": 2.5, "v1": 4, "v2": 5, "v3": 6, "v4": 7, "v5": 8, "v6": 9}

func leadMV(name string, s float64) float64 {
	return levelsMV[strings.TrimPrefix(strings.ToLower(name), "ecg ")] * (1 + 0.1*math.Sin(s))
}

func newLeadWorld(names string) leadWorld {
	w := leadWorld{newWorld(1000, 7, true)}
	w.info.ECG, w.info.Accel = nil, make([]sensors.Signal, 3)
	for name := range strings.SplitSeq(names, ",") {
		w.info.ECG = append(w.info.ECG, sensors.Signal{Name: name, Unit: "mV", Min: -16, Max: 16})
	}
	return w
}

func (w leadWorld) Read(ctx context.Context, c *sensors.Chunk) error {
	err := w.world.Read(ctx, c)
	for i := 0; err == nil && i < c.Len(); i++ {
		s := float64(c.Start+int64(i)) / w.info.RateHz
		for k, lead := range w.info.ECG {
			c.ECG[k][i] = leadMV(lead.Name, s)
		}
		c.Accel[0][i], c.Accel[1][i], c.Accel[2][i] = s/10, -1, 0
		switch int(s) {
		case 2:
			c.ECG[0][i] = 16
		case 4:
			c.ECG[0][i], c.Accel[0][i] = sensors.Lost(), sensors.Lost()
		}
	}
	return err
}

const twelve = "i,ii,iii,avr,avl,avf,v1,v2,v3,v4,v5,ECG V6"

func TestTwelveLeadsComeThrough(t *testing.T) {
	for _, rateHz := range []int{250, 1000} {
		r, err := New(newLeadWorld(twelve), Options{Leads: 12, RateHz: rateHz})
		if err != nil {
			t.Fatal(err)
		}
		info := r.Info()
		n, err := play(r, func(s float64, c *sensors.Chunk, i int) {
			if _, part := math.Modf(s); part < 0.3 || part > 0.9 {
				return
			}
			for k, lead := range info.ECG {
				v, wantRail := c.ECG[k][i], (int(s) == 2 || int(s) == 4) && k >= 1 && k <= 5 // I, and what is derived from it
				if lead.Saturated(v) != wantRail || !wantRail && !(math.Abs(v-leadMV(lead.Name, s)) < 0.01) {
					t.Fatalf("%s is %v at %.3f s", lead.Name, v, s)
				}
			}
			if g := c.Accel[0][i]; int(s) == 4 && !math.IsNaN(g) || s < 4 && !(math.Abs(g-s/10) < 0.01) || math.IsNaN(c.Force[3][i]) {
				t.Fatalf("AX is %v and P4 is %v at %.3f s", g, c.Force[3][i], s)
			}
		})
		if !errors.Is(err, io.EOF) || n != int64(7*rateHz) || len(info.ECG) != 12 || r.Close() != nil {
			t.Errorf("%d samples of %d leads at %d Hz, then %v and %v", n, len(info.ECG), rateHz, err, r.Close())
		}
	}
}

func TestChoiceOfLeads(t *testing.T) {
	for _, tc := range []struct {
		world string
		leads int
		want  string
	}{
		{twelve, 1, "ECG"},
		{twelve, 3, "II V1 V2"},
		{twelve, 8, "II V1 V2 V3 V4 V5 V6 III"},
		{"v1,v2,v3,v4,i,ii", 6, "II I III aVR aVL aVF V1 V2 V3 V4"},
		{"MLII,V5", 2, "MLII V5"},
		{"ECG2,ECG2,left side", 3, "ECG2 ECG3 ECG4"},
		{"MLII,V5", 3, "3 leads were asked for, but it has only MLII, V5; ask for fewer"},
		{"I,II", 12, "12 leads need I, II and V1 to V6, but V6 is not among I, II; ask for fewer"},
		{twelve, 9, "the emulated chips take 1 to 8 leads or the standard 12, not 9"},
	} {
		var got []string
		r, err := New(newLeadWorld(tc.world), Options{Leads: tc.leads})
		if err == nil {
			for _, lead := range r.Info().ECG {
				got = append(got, lead.Name)
			}
			err = r.Close()
		}
		if err != nil {
			got = []string{err.Error()}
		}
		if strings.Join(got, " ") != tc.want {
			t.Errorf("%d of %s: got %v, want %s", tc.leads, tc.world, got, tc.want)
		}
	}
}

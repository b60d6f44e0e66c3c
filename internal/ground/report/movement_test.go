package report

import (
	"strings"
	"testing"

	"github.com/seatecg/seatecg/pipeline"
)

func TestMovementsOfAPart(t *testing.T) {
	c := New(Options{Info: lead("mV"), FromS: 20})
	sit(c, 0, 40, "")
	sit(c, 40, 60, pipeline.ReasonNoise)
	for _, m := range []pipeline.Movement{
		{End: 10, Class: "before", Usable: true},
		{Start: 10, End: 30, Class: "rest", Usable: true},
		{Start: 30, End: 40, Class: "<b>arms", Usable: true},
		{Start: 40, End: 55, Class: "<b>arms"},
		{Start: 55, End: 60, Class: "rest", SimulatedModel: true},
	} {
		c.AddEvent(m)
	}
	_, got, _ := strings.Cut(strings.ReplaceAll(page(t, c), "\u00a0", " "), `id="movement"`)
	got, _, _ = strings.Cut(got, "</section>")
	for _, want := range []string{"&lt;b&gt;arms<td>25 s<td>62 %<td>1<td>15 s<td>75 %", "rest<td>15 s<td>38 %<td>2<td>5 s<td>25 %", "fitted on the simulator"} {
		if !strings.Contains(got, want) || strings.Contains(got, "before") {
			t.Errorf("want %q, and nothing before 20 s, in %s", want, got)
		}
	}
}

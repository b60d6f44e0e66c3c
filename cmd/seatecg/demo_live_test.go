package main

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/seatecg/seatecg/internal/lab/passenger"
)

func TestLiveDemoAlertsWithinItsFirstMinute(t *testing.T) {
	t.Parallel()
	openCrewPage(t, http.DefaultClient, "demo --live --seats 3 --duration 60s --speed 20").
		await(`"simulated":true`, `"1C":`, `"seat":"1B","kind":"asystole","priority":"urgent"`)
}

func TestLiveCabinHasOneScenarioAndSomePillows(t *testing.T) {
	for seats, want := range map[int]map[passenger.Scenario]int{
		1:    {passenger.Collapse: 1},
		11:   {passenger.Collapse: 1, "": 10},
		24:   {passenger.Collapse: 1, passenger.Pillow: 2, "": 21},
		1000: {passenger.Collapse: 1, passenger.Pillow: 83, "": 916},
	} {
		cast, watched := liveCast(seats, passenger.Collapse)
		got := map[passenger.Scenario]int{}
		for _, who := range cast {
			got[who.Scenario]++
		}
		if diff := cmp.Diff(want, got); diff != "" || cast[watched].Scenario != passenger.Collapse {
			t.Errorf("of %d seats, the one to watch plays %q\n%s", seats, cast[watched].Scenario, diff)
		}
	}
}

func TestLiveDemoObeysTheCrew(t *testing.T) {
	t.Parallel()
	page := openCrewPage(t, http.DefaultClient, "demo --live --seats 2 --speed 5")
	page.await(`"1B":"watching"`)
	for _, step := range [][2]string{{"decline", "declined"}, {"consent", "watching"}, {"end", "not_recording"}, {"begin", "watching"}} {
		turns := regexp.MustCompile(`"1B":{[^}]*"turn":("\w+")`).FindAllStringSubmatch(page.seen, -1)
		page.seen = ""
		response, err := http.Post(page.url+"orders/"+step[0], "application/json", strings.NewReader(`{"1B":`+turns[len(turns)-1][1]+`}`))
		if err != nil {
			t.Fatal(err)
		}
		_ = response.Body.Close()
		page.await(`"result":"done"`, `"1B":"`+step[1]+`"`)
	}
}

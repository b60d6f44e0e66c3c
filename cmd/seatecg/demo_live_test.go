package main

import (
	"net/http"
	"regexp"
	"strings"
	"testing"
)

func TestLiveDemoAlertsWithinItsFirstMinute(t *testing.T) {
	t.Parallel()
	openCrewPage(t, http.DefaultClient, "demo --live --seats 3 --duration 60s --speed 20").
		await(`"simulated":true`, `"1C":`, `"seat":"1B","kind":"asystole","priority":"urgent"`)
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

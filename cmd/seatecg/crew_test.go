package main

import (
	"bufio"
	"context"
	"io"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/crew/crewtest"
	"github.com/seatecg/seatecg/internal/crew/seat"
)

// awaitOnPage runs a command that serves the crew's page, until the page's
// stream has held each of the texts. Then it interrupts the command.
func awaitOnPage(t *testing.T, commandLine string, texts ...string) {
	t.Helper()
	ctx, interrupt := context.WithTimeout(t.Context(), crewtest.Patience)
	printed, stdout := io.Pipe()
	status := make(chan int, 1)
	go func() {
		status <- execute(ctx, strings.Fields(commandLine+" --listen 127.0.0.1:0"), stdout, t.Output())
		_ = stdout.Close()
	}()
	defer func() {
		interrupt()
		if got := <-status; got != exitDone {
			t.Errorf("exit status %d", got)
		}
	}()
	page := ""
	for lines := bufio.NewScanner(printed); page == "" && lines.Scan(); {
		page = regexp.MustCompile(`http://\S+`).FindString(lines.Text())
	}
	response, err := http.Get(page + "events")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	var stream strings.Builder
	lines := bufio.NewScanner(response.Body)
	for _, text := range texts {
		for !strings.Contains(stream.String(), text) {
			if !lines.Scan() {
				t.Fatalf("no %s in the stream:\n%s", text, &stream)
			}
			stream.WriteString(lines.Text() + "\n")
		}
	}
}

func TestCrewShowsTheSeatsUnderItsPrefix(t *testing.T) {
	broker := crewtest.Start(t, crewtest.Options{})
	reporter, err := seat.Dial(seat.Options{Seat: "12A"}, crew.Options{URL: broker.URL, Codec: crew.Codec{Prefix: "cabin"}})
	if err != nil {
		t.Fatal(err)
	}
	awaitOnPage(t, "crew --prefix cabin --broker "+broker.URL, `"linked":true`, `"12A":"searching"`)
	if err := reporter.Close(); err != nil {
		t.Error(err)
	}
}

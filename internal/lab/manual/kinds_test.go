package manual_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/seatecg/seatecg/pipeline"
)

// cardTitle returns what the crew's page calls an alert, which is the first text under its name.
func cardTitle(t *testing.T, kind pipeline.AlertKind) string {
	const file = "internal/crew/console/assets/en.toml"
	text, err := os.ReadFile("../../../" + file)
	title := regexp.MustCompile(`\n` + string(kind) + ` = "(.+)"`).FindSubmatch(text)
	if title == nil {
		t.Fatalf("%s lacks %s: %v", file, kind, err)
	}
	return string(title[1])
}

func TestEveryKindOfAlertHasItsWords(t *testing.T) {
	for _, kind := range pipeline.AlertKinds() {
		if kind == "" {
			t.Fatal("a kind has no name and priority in pipeline/watch.go")
		}
		constant := "pipeline.Alert"
		for word := range strings.SplitSeq(string(kind), "_") {
			constant += strings.ToUpper(word[:1]) + word[1:]
		}
		for file, want := range map[string]string{
			"internal/ground/report/alerts.go": constant + ":",
			"docs/alerts.md":                   "| `" + string(kind) + "` |",
			"docs/crew.md":                     cardTitle(t, kind),
			"docs/mqtt.md":                     "`" + string(kind) + "`",
		} {
			text, err := os.ReadFile("../../../" + file)
			if err != nil || !strings.Contains(string(text), want) {
				t.Errorf("%s lacks %q: %v", file, want, err)
			}
		}
	}
}

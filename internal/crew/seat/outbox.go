package seat

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/format/safefile"
	"github.com/seatecg/seatecg/pipeline"
)

const (
	outboxVersion = 1
	// maxQueued keeps the file near 1 MB at worst.
	maxQueued = 100
	// idsPerRun are set aside at each start. So an alert can leave before it
	// is on the disk, and still no number is used twice.
	idsPerRun = 1_000_000
	// unreadSuffix marks an outbox that could not be read.
	unreadSuffix = ".unread"
)

// outbox is what a seat has to say, in the form in which it is stored.
type outbox struct {
	Version int    `json:"version"`
	Series  string `json:"series"`
	Last    uint64 `json:"last"`
	// Queue is what the broker has not taken yet, the oldest first.
	Queue []crew.Alert `json:"queue"`
	// Latest holds the last alert of each kind, the oldest first.
	Latest []crew.Alert `json:"latest"`
	// Withdrawn is the last ID before the last decline.
	Withdrawn crew.ID `json:"withdrawn,omitempty"`
}

func newOutbox() outbox { return outbox{Version: outboxVersion, Series: crew.NewSeries()} }

// add numbers and queues a. It reports whether an older alert had to go.
func (o *outbox) add(a crew.Alert) (id crew.ID, dropped bool) {
	o.Last++
	a.ID = crew.NewID(o.Series, o.Last)
	if i := slices.IndexFunc(o.Latest, hasKind(a.Kind)); i >= 0 && !a.Open() && o.Latest[i].Open() {
		a.Clears = o.Latest[i].ID
	}
	o.Latest = append(slices.DeleteFunc(o.Latest, hasKind(a.Kind)), a)
	o.Queue = append(o.Queue, a)
	if len(o.Queue) <= maxQueued {
		return a.ID, false
	}
	i := slices.IndexFunc(o.Queue, func(old crew.Alert) bool { return o.outdated(old) && !crew.MayBeArrest(old.Alert) })
	if i < 0 {
		i = slices.IndexFunc(o.Queue, o.outdated)
	}
	o.Queue = slices.Delete(o.Queue, i, i+1)
	return a.ID, true
}

func (o *outbox) outdated(a crew.Alert) bool { return !slices.ContainsFunc(o.Latest, hasID(a.ID)) }

func hasID(id crew.ID) func(crew.Alert) bool { return func(a crew.Alert) bool { return a.ID == id } }

func hasKind(kind pipeline.AlertKind) func(crew.Alert) bool {
	return func(a crew.Alert) bool { return a.Kind == kind }
}

// inState returns a copy of the latest alerts that are in a state.
func (o *outbox) inState(state pipeline.AlertState) []crew.Alert {
	return slices.DeleteFunc(slices.Clone(o.Latest), func(a crew.Alert) bool { return a.State != state })
}

func (o *outbox) clone() outbox {
	c := *o
	c.Queue, c.Latest = slices.Clone(o.Queue), slices.Clone(o.Latest)
	return c
}

// loadOutbox returns the outbox of a new run. It is usable even with an error.
func loadOutbox(path string) (outbox, error) {
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return newOutbox(), nil
	}
	var o outbox
	if err == nil {
		err = o.decode(text)
	}
	if err != nil {
		aside := path + unreadSuffix
		return newOutbox(), errors.Join(fmt.Errorf("%s: %w; it is set aside as %s", path, err, aside), os.Rename(path, aside))
	}
	o.Last = (o.Last/idsPerRun + 1) * idsPerRun
	o.Latest = slices.DeleteFunc(o.Latest, func(a crew.Alert) bool { return a.State == pipeline.AlertCleared })
	return o, nil
}

func (o *outbox) decode(text []byte) error {
	if err := safefile.Decode(text, o, &o.Version, outboxVersion); err != nil {
		return err
	}
	if !crew.NewID(o.Series, o.Last+idsPerRun).Valid() || len(o.Queue) > maxQueued || len(o.Latest) > maxQueued/2 {
		return errors.New("its counts are damaged")
	}
	for _, a := range slices.Concat(o.Queue, o.Latest) {
		if err := crew.Check(a); err != nil {
			return err
		}
	}
	return nil
}

// save replaces the file whole, so that a power cut leaves the old or the new.
func (o *outbox) save(path string) error {
	text, err := json.Marshal(o)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	return safefile.Write(path, text)
}

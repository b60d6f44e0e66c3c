package daemon

import (
	"log/slog"
	"net/http/httptest"
	"path/filepath"
	"testing"

	"filippo.io/age"

	"github.com/seatecg/seatecg/internal/ground/collect"
	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/internal/seat/courier"
	"github.com/seatecg/seatecg/sensors"
	"github.com/seatecg/seatecg/store"
)

// collectingKeeper returns a keeper that sends to a receiver, and that receiver's folder.
func collectingKeeper(t *testing.T) (*keeper, string) {
	dir, collected := t.TempDir(), t.TempDir()
	receiver, err := collect.NewReceiver(collected, slog.New(slog.DiscardHandler))
	testenv.Must(t, err)
	server := httptest.NewServer(receiver)
	t.Cleanup(server.Close)
	sender, err := courier.New(courier.Options{Dir: dir, Seat: "1A", Server: courier.Server{URL: server.URL}})
	testenv.Must(t, err)
	opts := ServiceOptions{Flight: Options{DataDir: dir}, Archive: &store.Keeper{Dir: dir}, Courier: sender}
	return newKeeper(opts, slog.New(slog.DiscardHandler)), collected
}

func storeEmptyFlight(t *testing.T, k *keeper) {
	w, err := store.Create(k.dir, store.Header{Info: sensors.Info{RateHz: 250, ECG: make([]sensors.Signal, 1)}}, store.Options{})
	testenv.Must(t, err)
	k.opened(w.ID(), k.sitting)
	testenv.Must(t, w.Close())
	k.closed(w.ID())
}

func TestADeclineAfterSendingErasesBothCopies(t *testing.T) {
	k, collected := collectingKeeper(t)
	copies := func() int {
		testenv.Must(t, k.tidy())
		testenv.Must(t, k.courier.Flush(t.Context()))
		here, _ := filepath.Glob(filepath.Join(k.dir, "flight-*"))
		there, _ := filepath.Glob(filepath.Join(collected, "*/*/*"))
		return len(here) + len(there)
	}
	storeEmptyFlight(t, k)
	before := copies()
	k.decline()
	if after := copies(); before != 2 || after != 0 {
		t.Errorf("%d copies before the decline, and %d after", before, after)
	}
}

func TestAFlightThatHasNotArrivedIsPrunedLast(t *testing.T) {
	k, _ := collectingKeeper(t)
	storeEmptyFlight(t, k)
	storeEmptyFlight(t, k)
	testenv.Must(t, k.courier.Survey([]int{1}), k.courier.Flush(t.Context())) // only the later one arrives
	entries, err := store.List(k.dir)
	testenv.Must(t, err)
	k.archive.MaxBytes = entries[0].SizeBytes
	testenv.Must(t, k.tidy())
	left, err := store.List(k.dir)
	if err != nil || len(left) != 1 || left[0].ID != 1 || k.courier.Status().Undelivered != 1 {
		t.Errorf("left: %+v, with the error %v and the status %+v", left, err, k.courier.Status())
	}
}

func TestAFlightLeavesInTheTidyingThatSealsIt(t *testing.T) {
	k, collected := collectingKeeper(t)
	key, err := age.GenerateX25519Identity()
	testenv.Must(t, err)
	k.archive.Recipients = []age.Recipient{key.Recipient()}
	storeEmptyFlight(t, k)
	testenv.Must(t, k.tidy())
	testenv.Must(t, k.courier.Flush(t.Context()))
	if there, _ := filepath.Glob(filepath.Join(collected, "*/*/*.db.age")); len(there) != 1 {
		t.Errorf("the sealed flights that arrived: %v", there)
	}
}

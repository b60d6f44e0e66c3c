package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"filippo.io/age"
	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/format/outfile"
	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/internal/ground/export"
	"github.com/seatecg/seatecg/internal/ground/tree"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/store"
)

// exportSource holds the flags that say what is exported: a flight of a folder, or a FILE.
type exportSource struct {
	dataDir, identityFile string
	selection             tree.Selection

	path, modelFile string
	recording       reader.Options
}

// Each kind of source has flags of its own.
var (
	folderFlags    = []string{"data-dir", "flight", "identity", "all", "flight-number", "seat", "aircraft", "date", "had-alert"}
	recordingFlags = []string{"channel", "all-leads", "rate", "unit", "model"}
)

func (s *exportSource) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&s.dataDir, "data-dir", "", "take the flights from `DIR`, in place of a FILE")
	flags.IntVar(&s.selection.ID, "flight", 0, "take the flight with this `ID`, not the latest")
	addSelectionFlags(cmd, &s.selection)
	addIdentityFlag(cmd, &s.identityFile)
	flags.StringVar(&s.recording.Channel, "channel", "", channelUsage)
	flags.BoolVar(&s.recording.AllLeads, "all-leads", false, "read every ECG lead, and take the beats from the good ones")
	addReadingFlags(cmd, &s.recording)
	addModelFlag(cmd, &s.modelFile)
}

// choose takes the FILE, if there is one, and refuses the flags of the other kind of source.
func (s *exportSource) choose(cmd *cobra.Command, args []string) error {
	given := cmd.Flags().Changed
	ofFolder, ofRecording := slices.IndexFunc(folderFlags, given), slices.IndexFunc(recordingFlags, given)
	switch {
	case len(args) > 1:
		return usageErrorf("export takes one FILE, not %d; name the file to write with --out", len(args))
	case len(args) == 1 && ofFolder >= 0:
		return usageErrorf("--%s is for a folder of flights, and %q names a recording; give only one of them", folderFlags[ofFolder], args[0])
	case len(args) == 1:
		s.path = args[0]
		return checkRate(cmd, s.recording.RateHz)
	case s.dataDir == "":
		return usageErrorf("export needs a FILE or --data-dir DIR")
	case ofRecording >= 0:
		return usageErrorf("--%s is for a FILE; leave it out, or name the flight's .db file in place of --data-dir", recordingFlags[ofRecording])
	case given("flight") && s.selection.ID < 1:
		return usageErrorf("--flight must be an id from 'seatecg flights', not %d", s.selection.ID)
	}
	return nil
}

// An openSource is known well enough to refuse an export before the work of analysing it.
type openSource struct {
	io.Closer
	name  string
	files []string // which the export must not replace
	leads int
	// withOneLead is the remedy if more leads are needed.
	withOneLead string
	// readAs says how a recording was understood. It is empty for a flight.
	readAs  string
	prepare func(progress func(share float64)) (*export.Flight, error)
}

func (s *exportSource) open(cmd *cobra.Command) (*openSource, error) {
	if s.dataDir == "" {
		return s.openFile(cmd)
	}
	flight, err := s.openFlight(cmd.Context())
	if err != nil {
		return nil, err
	}
	name := fmt.Sprintf("flight %d", flight.Entry().ID)
	return storedSource(cmd, flight, name, append(outfile.DataFiles(s.dataDir), s.identityFile)), nil
}

func storedSource(cmd *cobra.Command, flight *store.Flight, name string, files []string) *openSource {
	return &openSource{
		Closer: flight, name: name, files: files, leads: len(flight.Header().Info.ECG), withOneLead: "leave it out",
		prepare: func(progress func(float64)) (*export.Flight, error) {
			return export.FromStore(cmd.Context(), flight, progress)
		},
	}
}

func (s *exportSource) openFile(cmd *cobra.Command) (*openSource, error) {
	model, err := loadModel(s.modelFile)
	if err != nil {
		return nil, err
	}
	warnIfStale(model, s.modelFile, warner(cmd))
	s.recording.Warn = warner(cmd)
	rec, err := reader.OpenContext(cmd.Context(), s.path, s.recording)
	if err != nil {
		return nil, err
	}
	name, files := words.Printable(reader.Name(s.path)), append(reader.Files(s.path), s.modelFile)
	// A flight's file keeps its own alerts, unless it is to be read in another way.
	if flight := rec.Flight(); flight != nil && !slices.ContainsFunc(recordingFlags, cmd.Flags().Changed) {
		return storedSource(cmd, flight, name, files), nil
	}
	return &openSource{
		Closer: rec, name: name, files: files, readAs: rec.Description(),
		leads: len(rec.Info().ECG), withOneLead: "leave it out, or add --all-leads if the file has more",
		prepare: func(progress func(float64)) (*export.Flight, error) {
			return export.FromRecording(cmd.Context(), rec, s.path, pipeline.Options{Model: model, SeatMovement: true, Hindsight: true}, progress)
		},
	}, nil
}

func (s *exportSource) openFlight(ctx context.Context) (*store.Flight, error) {
	identities, err := readIdentities(s.identityFile)
	if err != nil {
		return nil, err
	}
	flight, err := s.openOwn(identities)
	if errors.Is(err, store.ErrNotFound) {
		flight, err = s.openSelected(ctx, identities, err)
	}
	if s.selection != (tree.Selection{}) && errors.Is(err, store.ErrNotFound) {
		err = fmt.Errorf("%w; 'seatecg flights' lists those there are", err)
	}
	if errors.Is(err, store.ErrSealed) {
		err = fmt.Errorf("%w; give --identity FILE with the secret key that belongs to the seat's storage.public_key", err)
	}
	return flight, err
}

// openOwn opens a flight of a seat's folder, where an id names one and there is a latest.
func (s *exportSource) openOwn(identities []age.Identity) (*store.Flight, error) {
	switch id := s.selection.ID; {
	case s.selection != tree.Selection{ID: id}:
		return nil, fmt.Errorf("data folder %s: %w: none matches the selection", s.dataDir, store.ErrNotFound)
	case id == 0:
		return store.OpenLatest(s.dataDir, identities...)
	default:
		return store.Open(s.dataDir, id, identities...)
	}
}

// openSelected opens the one flight that the selection leaves of the tree, or returns errNone.
func (s *exportSource) openSelected(ctx context.Context, identities []age.Identity, errNone error) (*store.Flight, error) {
	found, err := tree.Find(ctx, s.dataDir, tree.Search{Selection: s.selection, Keys: identities})
	flights := found.Flights
	switch {
	case err != nil:
		return nil, err
	case len(flights) == 0:
		return nil, errors.Join(append(found.Unlisted, errNone)...)
	case len(flights) > 1:
		return nil, fmt.Errorf("%s holds %d flights that may be meant; export them with --all --out FOLDER, or choose one with "+
			"--flight-number, --seat, --aircraft, --date or --flight, as 'seatecg flights' lists them", s.dataDir, len(flights))
	}
	return flights[0].Open(identities)
}

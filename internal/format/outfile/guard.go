package outfile

import (
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/seatecg/seatecg/internal/format/reader"
)

var (
	flightName = regexp.MustCompile(`(?i)^flight-\d+\.(db|db\.age|new)(\.part)?$`)
	stateName  = regexp.MustCompile(`(?i)^(last-id|daemon\.lock|control\.sock|(passenger|ages|outbox-.+)\.json)(\.part)?$`)
	secretKey  = regexp.MustCompile(`(?m)^\W*AGE-SECRET-KEY-`)
)

// guard refuses a path that not even --force may write. It compares files and
// not their names, so that no link leads around it.
func (o Options) guard(path string) error {
	dir, name := filepath.Split(path)
	var what string
	switch {
	case flightName.MatchString(name):
		what = "is a stored flight, or would be taken for one"
	case stateName.MatchString(name) && isDataDir(dir+"."):
		what = "is where the daemon keeps its state"
	case o.reads(path):
		what = "is an input of this command"
	default:
		what = preciousContent(path)
		if what == "" {
			return nil
		}
	}
	return fmt.Errorf("%s %s; choose another %s", path, what, o.flagName())
}

func (o Options) reads(path string) bool {
	target, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(o.Inputs, func(input string) bool {
		info, err := os.Stat(input)
		if input == reader.Stdin {
			info, err = os.Stdin.Stat()
		}
		return err == nil && os.SameFile(info, target)
	})
}

// DataFiles lists the flights and the daemon's state in dir.
func DataFiles(dir string) (paths []string) {
	entries, _ := os.ReadDir(dir) // a folder that cannot be listed fails where it is used
	for _, e := range entries {
		if flightName.MatchString(e.Name()) || stateName.MatchString(e.Name()) {
			paths = append(paths, filepath.Join(dir, e.Name()))
		}
	}
	return paths
}

// isDataDir goes by the files that only the store and the daemon make: a model
// may well be called passenger.json.
func isDataDir(dir string) bool {
	return slices.ContainsFunc(DataFiles(dir), func(path string) bool { return filepath.Ext(path) != ".json" })
}

// preciousContent recognizes flights and keys under any name.
func preciousContent(path string) string {
	if info, err := os.Stat(path); err != nil || info.Mode()&fs.ModeType != 0 {
		return ""
	}
	f, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = f.Close() }() // it was only read
	switch head, _ := io.ReadAll(io.LimitReader(f, 4096)); {
	case reader.IsFlight(path, head):
		return "is a stored flight"
	case bytes.HasPrefix(head, []byte("age-encryption.org/")):
		return "is sealed, as a stored flight is"
	case secretKey.Match(head):
		return "holds a secret key"
	}
	return ""
}

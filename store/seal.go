package store

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"filippo.io/age"

	"github.com/seatecg/seatecg/internal/format/safefile"
)

// Seal replaces a finished flight by an age file that only the recipients can
// open, and removes the files beside it, such as its report. The flight goes
// only when the sealed file is whole on the disk. If a power cut leaves both,
// the flight counts as not sealed, and can be sealed again.
func Seal(dir string, id int, recipients ...age.Recipient) error {
	path := flightPath(dir, id, flightSuffix)
	if isRecording(dir, id) {
		return inFlight(path, ErrRecording)
	}
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return inFlight(path, ErrNotFound)
	}
	sealed := flightPath(dir, id, sealedSuffix)
	// The flight is opened after the temporary file is made, so that an Erase
	// in between either finds that file or leaves nothing to seal.
	if err := safefile.Stream(sealed, func(w io.Writer) error { return encrypt(w, path, recipients) }); err != nil {
		return inFlight(path, fmt.Errorf("seal: %w; it stays as it is", err))
	}
	files, err := listFiles(dir)
	if err != nil {
		return err
	}
	plain := slices.DeleteFunc(files[id], func(f fs.DirEntry) bool { return f.Name() == filepath.Base(sealed) })
	return inFlight(path, errors.Join(removeFiles(dir, plain), safefile.SyncDir(dir)))
}

func encrypt(dst io.Writer, path string, recipients []age.Recipient) error {
	plain, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = plain.Close() }() // it was only read
	w, err := age.Encrypt(dst, recipients...)
	if err != nil {
		return err
	}
	_, err = io.Copy(w, plain)
	return errors.Join(err, w.Close())
}

// unseal returns the flight inside a sealed file. Nothing is decrypted to the disk.
func unseal(file io.ReaderAt, size int64, identities []age.Identity) (io.ReaderAt, error) {
	if len(identities) == 0 {
		return nil, ErrSealed
	}
	if plain, plainSize, err := age.DecryptReaderAt(file, size, identities...); err == nil {
		return sealedPages{plain, plainSize}, nil
	}
	// A file whose end is damaged can be read only from the front.
	r, err := age.Decrypt(io.NewSectionReader(file, 0, size), identities...)
	if _, wrong := errors.AsType[*age.NoIdentityMatchError](err); wrong {
		return nil, fmt.Errorf("%w for another key than the one given", ErrSealed)
	} else if err != nil {
		return nil, damaged(fmt.Errorf("its seal cannot be opened: %w", err))
	}
	front, _ := io.ReadAll(r) // what is missing shows when the flight is read
	return bytes.NewReader(front), nil
}

// sealedPages reads what cannot be decrypted as zeros, like any other damaged page.
type sealedPages struct {
	plain io.ReaderAt
	size  int64
}

func (s sealedPages) ReadAt(p []byte, at int64) (int, error) {
	if at >= s.size {
		return 0, io.EOF
	}
	want := int(min(int64(len(p)), s.size-at))
	n, _ := s.plain.ReadAt(p[:want], at)
	clear(p[n:want])
	if want < len(p) {
		return want, io.EOF
	}
	return want, nil
}

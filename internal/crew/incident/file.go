package incident

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/seatecg/seatecg/internal/bell"
	"github.com/seatecg/seatecg/internal/format/safefile"
)

const (
	// fileName holds one entry a line, and is only ever appended to.
	fileName = "incidents.jsonl"
	// maxWaitingBytes bounds what waits for a disk that takes nothing.
	maxWaitingBytes = 8 << 20
)

// Read returns the log in a folder, and how many of its lines could not be
// read, as a power cut leaves one.
func Read(dir string) (l *Log, skipped int, err error) {
	l = &Log{}
	f, err := os.Open(filepath.Join(dir, fileName))
	if err != nil {
		return l, 0, err
	}
	defer func() { err = errors.Join(err, f.Close()) }()
	lines := bufio.NewReader(f)
	for {
		line, err := lines.ReadBytes('\n')
		if len(line) > 1 {
			var e entry
			if safefile.Decode(line, &e, &e.Version, version) == nil {
				l.apply(e)
			} else {
				skipped++
			}
		}
		if errors.Is(err, io.EOF) {
			return l, skipped, nil
		}
		if err != nil {
			return l, skipped, err
		}
	}
}

// Open is Read for a console, which adds to the log until it is closed. A bad
// disk must not keep alerts from the crew, so the log is usable even with an error.
func Open(dir string) (l *Log, skipped int, err error) {
	l, skipped, err = Read(dir)
	if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	l.trim()
	file := &appender{dir: dir, due: bell.New()}
	file.flush()
	file.worker.Go(func() {
		for range file.due {
			file.flush()
		}
	})
	l.file = file
	return l, skipped, errors.Join(err, l.Err())
}

// Err says why the last write failed, if it did.
func (l *Log) Err() error {
	if l.file == nil {
		return nil
	}
	l.file.mu.Lock()
	defer l.file.mu.Unlock()
	return l.file.err
}

// Retry tries again to write what a failure has left waiting.
func (l *Log) Retry() {
	if l.Err() != nil {
		l.file.due.Ring()
	}
}

// Close writes what is waiting. Later steps are kept in memory only.
func (l *Log) Close() error {
	a := l.file
	if a == nil {
		return nil
	}
	l.file = nil
	close(a.due)
	a.worker.Wait()
	a.flush()
	return a.err
}

// An appender writes lines from a goroutine of its own.
type appender struct {
	dir    string
	due    bell.Bell
	worker sync.WaitGroup

	mu      sync.Mutex
	waiting []byte
	err     error
}

func (a *appender) add(line []byte) {
	a.mu.Lock()
	if len(a.waiting) < maxWaitingBytes {
		a.waiting = append(append(a.waiting, line...), '\n')
	}
	a.mu.Unlock()
	a.due.Ring()
}

func (a *appender) flush() {
	a.mu.Lock()
	lines := a.waiting
	a.mu.Unlock()
	written, err := a.write(lines)
	if err != nil {
		err = fmt.Errorf("write the incident log: %w", err)
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.waiting, a.err = a.waiting[written:], err
}

// write returns the length of the whole lines that the file has taken.
func (a *appender) write(lines []byte) (int, error) {
	if err := os.MkdirAll(a.dir, 0o700); err != nil {
		return 0, err
	}
	f, err := os.OpenFile(filepath.Join(a.dir, fileName), os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return 0, err
	}
	var n int
	if err = endLine(f); err == nil {
		n, err = f.Write(lines)
	}
	return bytes.LastIndexByte(lines[:n], '\n') + 1, errors.Join(err, f.Sync(), f.Close(), safefile.SyncDir(a.dir))
}

// endLine keeps a line that was cut short from spoiling the next.
func endLine(f *os.File) error {
	info, err := f.Stat()
	if err != nil || info.Size() == 0 {
		return err
	}
	var last [1]byte
	if _, err := f.ReadAt(last[:], info.Size()-1); err != nil || last[0] == '\n' {
		return err
	}
	_, err = f.WriteString("\n")
	return err
}

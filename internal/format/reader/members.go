package reader

import (
	"path"
	"slices"
	"strings"

	"github.com/seatecg/seatecg/internal/format/wfdb"
)

// A member is a file of a folder or an archive, or a sheet of a workbook.
type member struct {
	name string
	// small says that it may be mere notes, and is quick to look into.
	small  bool
	unpack func() (input, error)
}

// smallBytes is more than notes or a summary take.
const smallBytes = 256 << 10

// standalone returns the names that are neither clutter nor part of a WFDB record.
func standalone(names []string, readHeader func(name string) wfdb.Header) []string {
	names = slices.DeleteFunc(slices.Clone(names), isClutter)
	stems, parts := map[string]bool{}, map[string]bool{}
	for _, name := range names {
		header := strings.TrimSuffix(name, gzipExt)
		if !isHeader(header) {
			continue
		}
		stems[strings.TrimSuffix(header, path.Ext(header))] = true
		h := readHeader(name)
		for _, s := range h.Signals {
			parts[path.Join(path.Dir(name), s.File)] = true
		}
		for _, s := range h.Segments {
			parts[path.Join(path.Dir(name), s.Record+".hea")] = true
		}
	}
	return slices.DeleteFunc(names, func(name string) bool {
		plain := strings.TrimSuffix(name, gzipExt)
		return parts[plain] || parts[name] || !isHeader(plain) && stems[strings.TrimSuffix(plain, path.Ext(plain))]
	})
}

// isClutter knows by its name what systems and people put beside a recording.
func isClutter(name string) bool {
	name = "/" + strings.ToLower(name)
	base, ext := path.Base(name), path.Ext(name)
	return strings.Contains(name, "/.") || strings.Contains(name, "/__macosx/") ||
		slices.Contains(strings.Fields("readme license licence sha256sums md5sums thumbs"), strings.TrimSuffix(base, ext)) ||
		slices.Contains(strings.Fields(".md .pdf .htm .html .rtf .doc .docx .png .jpg .jpeg .gif .svg .ini"), ext)
}

// isNotes reports whether a member is small, and holds less than a second of any ECG.
func isNotes(m member) bool {
	const fewestSamples = 100
	if !m.small {
		return false
	}
	in, err := m.unpack()
	if err != nil {
		return false
	}
	head, err := in.head()
	if err != nil || isPacked(head) {
		_ = in.Close()
		return false
	}
	f, err := openContent(in, head, Options{})
	if err != nil {
		return isProse(head)
	}
	defer func() { _ = f.Close() }()
	table, isText := f.(*textFile)
	return isText && table.Samples < fewestSamples
}

// isProse tells words from a recording that cannot be read, which must not be passed over in silence.
func isProse(head []byte) bool {
	digits := 0
	for _, b := range head {
		if b >= '0' && b <= '9' {
			digits++
		}
	}
	return digits < headBytes/3 && !slices.Contains(head, 0)
}

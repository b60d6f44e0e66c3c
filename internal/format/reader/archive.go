package reader

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/seatecg/seatecg/internal/format/packed"
	"github.com/seatecg/seatecg/internal/format/wfdb"
	"github.com/seatecg/seatecg/internal/format/xlsx"
)

// An archive is an open zip file, which may be a workbook.
type archive struct {
	unpacking
	zip *packed.Zip
	// name is a clean path, so that it stays the start of whatever is joined to it.
	name string
}

func (u unpacking) openZip(in input) (f file, err error) {
	defer func() {
		// Only a record goes back to its archive for more files.
		if record, ok := f.(wfdbFile); ok {
			record.archives = append(record.archives, in)
			f = record
			return
		}
		_ = in.Close()
	}()
	z, err := packed.OpenZip(in, in.Size(), u.budget)
	if err != nil {
		return nil, in.blame(err)
	}
	a := archive{u, z, filepath.Clean(in.name)}
	switch {
	case z.Has(xlsx.MainPart):
		return a.openSheet()
	case z.Has("mimetype") && z.Has("content.xml"), z.Has("[Content_Types].xml"):
		return nil, in.blame(errors.New("the file is an office document other than .xlsx; save the sheet as .xlsx or CSV"))
	}
	return a.openMember()
}

func (a archive) openMember() (file, error) {
	name, rest := a.named()
	if a.inner == "" || name == "" {
		m, err := a.choose(a.recordings())
		if err != nil {
			return nil, err
		}
		name = m.name
	}
	full := filepath.Join(a.name, name)
	plain := strings.TrimSuffix(full, gzipExt)
	if isHeader(plain) {
		return openWFDB(a.folder(), plain)
	}
	if header := a.folder().HeaderOf(plain); header != "" {
		return openWFDB(a.folder(), header)
	}
	in, err := a.unpack(full)
	if err != nil {
		return nil, err
	}
	a.inner = rest
	return a.open(in)
}

// named returns the file that the user's path names, and what it names within that.
func (a archive) named() (name, rest string) {
	if a.zip.Has(a.inner + ".hea") {
		return a.inner + ".hea", ""
	}
	for name = a.inner; name != "." && name != "/"; name = path.Dir(name) {
		if a.zip.Has(name) {
			return name, strings.TrimPrefix(strings.TrimPrefix(a.inner, name), "/")
		}
	}
	return "", ""
}

// unpack takes the archive's name joined with a file's. It finds nothing outside the archive.
func (a archive) unpack(full string) (input, error) {
	name, inside := strings.CutPrefix(full, a.name+string(filepath.Separator))
	if !inside {
		return input{}, fmt.Errorf("%q is outside the archive: %w", full, fs.ErrNotExist)
	}
	content, err := a.zip.Open(filepath.ToSlash(name))
	if err != nil {
		return input{}, fmt.Errorf("%s: %w", full, err)
	}
	return unpack(full, content)
}

// folder gives a record its files.
func (a archive) folder() wfdb.Folder {
	return gzipped(a.unpack, func(int64) *packed.Budget { return a.budget })
}

// recordings lists the files that may be recordings.
func (a archive) recordings() (members []member) {
	readHeader := func(name string) (h wfdb.Header) {
		if a.zip.Size(name) <= 1<<20 {
			h, _ = a.folder().ReadHeader(filepath.Join(a.name, strings.TrimSuffix(name, gzipExt))) // opening it will say what is wrong
		}
		return h
	}
	for _, name := range standalone(a.zip.Names(), readHeader) {
		members = append(members, member{
			name:   name,
			small:  !isHeader(strings.TrimSuffix(name, gzipExt)) && a.zip.Size(name) < smallBytes,
			unpack: func() (input, error) { return a.unpack(filepath.Join(a.name, name)) },
		})
	}
	return members
}

func (a archive) openSheet() (file, error) {
	book, err := xlsx.Open(a.zip)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", a.name, err)
	}
	var sheets []member
	for _, s := range book.Sheets {
		sheets = append(sheets, member{
			name:  s.Name,
			small: a.zip.Size(s.Part) < smallBytes,
			unpack: func() (input, error) {
				return scratch(a.name+"/"+s.Name, func(w io.Writer) error { return book.WriteText(w, s) })
			},
		})
	}
	sheet, err := a.choose(sheets)
	if err != nil {
		return nil, err
	}
	in, err := sheet.unpack()
	if err != nil {
		return nil, err
	}
	f, err := openText(in, a.opts)
	if err != nil {
		return nil, errors.Join(err, in.Close())
	}
	return f, nil
}

// choose returns the member that the user named, or else the only recording.
func (a archive) choose(members []member) (member, error) {
	const mostProbed, mostListed = 32, 20
	if i := slices.IndexFunc(members, func(m member) bool { return m.name == a.inner }); i >= 0 {
		return members[i], nil
	}
	if len(members) > 1 && len(members) <= mostProbed {
		if kept := slices.DeleteFunc(slices.Clone(members), isNotes); len(kept) > 0 {
			members = kept
		}
	}
	switch {
	case len(members) == 0:
		return member{}, fmt.Errorf("%s holds no recording", a.name)
	case len(members) == 1 && a.inner == "":
		return members[0], nil
	}
	var names []string
	for _, m := range members[:min(len(members), mostListed)] {
		names = append(names, fmt.Sprintf("%q", m.name))
	}
	list := strings.Join(names, ", ")
	if len(members) > mostListed {
		list += fmt.Sprintf(" and %d more", len(members)-mostListed)
	}
	if a.inner != "" {
		list = fmt.Sprintf("no %q, but %s", a.inner, list)
	}
	if rest, piped := strings.CutPrefix(a.name, Name(Stdin)); piped {
		return member{}, fmt.Errorf("%s holds %s; save it as a file, and name one, as in %q", a.name, list, "FILE"+rest+"/"+members[0].name)
	}
	return member{}, fmt.Errorf("%s holds %s; name one, as in %q", a.name, list, a.name+"/"+members[0].name)
}

// Package foreign names the formats that seatecg does not read, so that none is
// taken for a table of text, and says how to convert each.
package foreign

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
)

const headBytes = 4096

const hdf5Magic = "\x89HDF\r\n\x1a\n"

// signatures holds the bytes that a format has at an offset. The first that fits counts.
var signatures = []struct {
	offset       int
	magic, cause string
}{
	{128, "DICM", "DICOM; save its waveform as CSV, as from waveform_array in Python's pydicom"},
	{16, "SCPECG", "SCP-ECG; convert it with BioSig's 'save2gdf -f=EDF IN OUT.edf'"},
	{0, "ALIVE\x00", "an AliveCor recording (.atc); convert it to EDF, as with Python's pyATC"},
	{0, "MATLAB 7.3", "MATLAB 7.3, which is HDF5; save it again in MATLAB with 'save -v7'"},
	{0, "MATLAB ", "a MATLAB file that is damaged or not of version 5; save it again in MATLAB with 'save -v7'"},
	{0, hdf5Magic, hdf5},
	{512, hdf5Magic, hdf5},
	{1024, hdf5Magic, hdf5},
	{2048, hdf5Magic, hdf5},
	{0, "\xd0\xcf\x11\xe0", "an old Excel workbook (.xls), or an Office file with a password; save the sheet as .xlsx or CSV, without one"},
	{257, "ustar", "a tar archive; unpack it first"},
	{0, "BZh", "compressed with bzip2; unpack it first"},
	{0, "\xfd7zXZ", "compressed with xz; unpack it first"},
	{0, "\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"},
	{0, "7z\xbc\xaf", "a 7z archive; unpack it first"},
	{0, "Rar!\x1a\x07", "a RAR archive; unpack it first"},
	{8, "WAVE", "a WAV file in RF64 or big-endian form; convert it, as with 'sox IN -L OUT.wav'"},
	{0, "\x93NUMPY", "a NumPy array; save it as text, with numpy.savetxt"},
	{0, "%PDF", "a PDF; export the samples as CSV"},
}

const hdf5 = "HDF5; save the ECG's dataset as CSV, as with Python's h5py"

// Check returns an error that names the file's format, if it is a foreign one.
// Ask it after the formats that are read, since it knows no kinds of XML.
func Check(file io.ReaderAt) error {
	head := make([]byte, headBytes)
	n, err := file.ReadAt(head, 0)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	head = head[:n]
	for _, s := range signatures {
		if bytes.HasPrefix(head[min(s.offset, n):], []byte(s.magic)) {
			return errors.New("the file is " + s.cause)
		}
	}
	if isBIOPAC(head) {
		return errors.New("the file is from BIOPAC AcqKnowledge (.acq); save it there as text, or convert it with bioread's acq2txt")
	}
	switch text := firstText(file); {
	case isXML(text):
		return errors.New("the file is XML of a kind that is not read; export it as HL7 aECG, EDF or CSV")
	case isJSON(text):
		return errors.New("the file is JSON, which is not read; write its samples as CSV, one on each line, as with jq")
	}
	return nil
}

// isBIOPAC goes by the header's first fields, since the format has no signature:
// after two bytes come a version, from 30 on, and the header's length.
func isBIOPAC(head []byte) bool {
	if len(head) < 10 {
		return false
	}
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		version, length := order.Uint32(head[2:]), order.Uint32(head[6:])
		// A length under 128 would be a letter of UTF-32.
		if version >= 30 && version < 200 && length >= 128 && length < 1<<16 {
			return true
		}
	}
	return false
}

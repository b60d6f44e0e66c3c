package foreign

import (
	"strings"
	"testing"
)

func TestNames(t *testing.T) {
	zeros := func(n int) string { return strings.Repeat("\x00", n) }
	for content, want := range map[string]string{
		zeros(128) + "DICM":                                     "DICOM",
		"\x12\x34\x00\x10" + zeros(12) + "SCPECG":               "SCP-ECG",
		"ALIVE\x00\x00\x00\x04":                                 "AliveCor",
		"\x89HDF\r\n\x1a\n":                                     "HDF5",
		zeros(1024) + "\x89HDF\r\n\x1a\n":                       "HDF5",
		"\x93NUMPY\x01\x00":                                     "savetxt",
		"MATLAB 7.3 MAT-file":                                   "save -v7",
		"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1":                      ".xls",
		"\x00\x00\x2d\x00\x00\x00\x30\x33\x00\x00" + zeros(100): "BIOPAC",
		"\x00\x00\x00\x00\x00\x84\x00\x00\x09\x00" + zeros(100): "BIOPAC",
	} {
		if err := Check(strings.NewReader(content)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", content, err, want)
		}
	}
}

func TestMarkupInAnyEncoding(t *testing.T) {
	for content, want := range map[string]string{
		"<?xml version=\"1.0\"?>\n<a>\n1\n2\n</a>": "XML",
		"<!-- a -->\n<a/>":                         "XML",
		"<ecg rate='250'>\n1\n2\n":                 "XML",
		"{\"ecg\": [\n1,\n2\n]}":                   "JSON",
		"{\"a\": \"}\"}\n{\"a\": 2}\n":             "JSON",
		"[0, 1]\n[4, NaN]\n":                       "JSON",
		"[\n" + strings.Repeat("-1,\n", 5000):      "JSON",
		"time,ecg\n0,1\n":                          "",
		"<time>,<ecg>\n0,1\n":                      "",
		"<512>\n<513>\n":                           "",
		"[09:00:01] 512\n[09:00:02] 513\n":         "",
		"[Header]\n[Data]\n1\n":                    "",
		"{\"rate\": 250}\n1\n2\n":                  "",
	} {
		wide := strings.Join(strings.Split(content, ""), "\x00")
		for _, spelled := range []string{content, "\ufeff" + content, strings.Repeat(" \r\n", 5000) + content, "\xff\xfe" + wide + "\x00", "\x00" + wide} {
			err := Check(strings.NewReader(spelled))
			if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
				t.Errorf("%.40q: got %v, want %q", spelled, err, want)
			}
		}
	}
}

func FuzzCheck(f *testing.F) {
	f.Add(`[{"a": "\"]"}] 1`)
	f.Add("<a>,")
	f.Fuzz(func(_ *testing.T, content string) { _ = Check(strings.NewReader(content)) })
}

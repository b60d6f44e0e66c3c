"""Prints as JSON what MNE reads from an EDF+ file, in the file's units."""
import json
import sys

import mne

raw = mne.io.read_raw_edf(sys.argv[1], preload=True, verbose="error")
volts = {"mV": 1e-3, "µV": 1e-6}
json.dump({
    "rateHz": raw.info["sfreq"],
    "start": raw.info["meas_date"].strftime("%Y-%m-%d %H:%M:%S"),
    "signals": [{"label": name, "values": (x / volts.get(raw._orig_units[name], 1)).tolist()}
                for name, x in zip(raw.ch_names, raw.get_data())],
    "marks": [{"onset": a["onset"], "duration": a["duration"], "text": a["description"]} for a in raw.annotations],
}, sys.stdout)

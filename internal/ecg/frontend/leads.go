package frontend

import (
	"context"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
	"github.com/seatecg/seatecg/sensors"
)

// A Frame is what is known of 0.2 s of one lead once it is conditioned.
type Frame struct {
	// Index counts the frames from 0.
	Index    int64
	ECG      *condition.Frame
	Levels   qrs.Levels
	Pressure *Pressure
	// Marks are the decisions that this frame completed. With them, all is
	// decided up to the end of frame Index-qrs.DelayFrames.
	Marks []qrs.Mark
	// NowS and EndS are those of the latest Raw. After the end of a recording NowS
	// stands still, and what lies beyond it is padding.
	NowS, EndS float64
}

// Leads conditions each lead, and finds its beats.
type Leads struct {
	conditioners []*condition.Conditioner
	detectors    []*qrs.Detector
	// pressure waits here while the ECG of its frame is in the filters.
	pressure [condition.Delay + 1]Pressure
	pushed   int64
	frames   []Frame
}

// NewLeads returns the stages for each lead that info describes.
func NewLeads(info sensors.Info) *Leads {
	l := &Leads{conditioners: newConditioners(info), frames: make([]Frame, len(info.ECG))}
	for range info.ECG {
		l.detectors = append(l.detectors, qrs.New())
	}
	return l
}

func newConditioners(info sensors.Info) (conditioners []*condition.Conditioner) {
	for _, signal := range info.ECG {
		conditioners = append(conditioners, condition.New(signal, info.RateHz))
	}
	return conditioners
}

// Push takes the next samples. It returns the frame of each lead that lies
// condition.Delay back, which is valid until the next call, or nil at first.
func (l *Leads) Push(raw *Raw) []Frame {
	const kept = int64(len(l.pressure))
	l.pressure[l.pushed%kept] = raw.Pressure
	index := l.pushed - condition.Delay
	l.pushed++
	for i, detector := range l.detectors {
		ecg := l.conditioners[i].Push(raw.ECG[i])
		if ecg == nil {
			continue
		}
		f := &l.frames[i]
		f.Index, f.NowS, f.EndS = index, raw.NowS, raw.EndS
		f.ECG, f.Pressure = ecg, &l.pressure[index%kept]
		f.Marks = detector.Push(ecg)
		f.Levels = detector.Levels()
	}
	if index < 0 {
		return nil
	}
	return l.frames
}

// Read passes the first lead of a source through both stages, to its end or until
// take returns false. The frames that take is given are those of Leads.Push.
func Read(ctx context.Context, src sensors.Source, take func(*Raw, []Frame) bool) error {
	info := src.Info()
	if err := Check(info); err != nil {
		return err
	}
	info.ECG = info.ECG[:1]
	cutter, leads := NewCutter(info, Contact{}), NewLeads(info)
	drain := func() (more bool) {
		for raw := cutter.Next(); raw != nil; raw = cutter.Next() {
			if !take(raw, leads.Push(raw)) {
				return false
			}
		}
		return true
	}
	for chunk, err := range sensors.Chunks(ctx, src) {
		if err == nil {
			err = cutter.Load(chunk)
		}
		if err != nil || !drain() {
			return err
		}
	}
	cutter.Close()
	drain()
	return nil
}

package export

import (
	"bufio"
	"cmp"
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/pipeline"
)

func (p *part) whyNoBlock() string {
	if p.damaged {
		return "its file is damaged, and blocks may be lost"
	}
	return "a block needs 2 minutes that are usable throughout"
}

// RR writes a line for each interval of the blocks: the time in the flight of
// the beat that ends it, and its length, both in seconds. An empty line parts
// one block from the next. With Options.Labels there follow 1 or 0 for whether it
// is normal-to-normal, the class of that beat, and its episodes.
func RR(ctx context.Context, flight *Flight, opts Options, file io.Writer) (Result, error) {
	opts.UsableOnly = false // blocks are usable throughout
	p, o, err := newOutlinedPart(ctx, flight, opts)
	if err != nil {
		return Result{}, err
	}
	w := bufio.NewWriter(file) // keeps its first error for Flush
	labels := newLabels(o)
	var intervals, others, blocks int64
	var row []byte
	err = each(ctx, p, func(b pipeline.Block) error {
		before := intervals
		for _, v := range b.RR {
			if !p.covers(v.T-v.MS/1000, v.T) {
				continue
			}
			if intervals == before {
				blocks++
				if blocks > 1 {
					fmt.Fprintln(w)
				}
			}
			row = fmt.Appendf(row[:0], "%.4f\t%.4f", v.T, v.MS/1000)
			if opts.Labels {
				row = labels.appendCells(append(row, '\t', digit(v.NN)), '\t', p.nearest(v.T))
			}
			fmt.Fprintf(w, "%s\n", row)
			intervals++
			if !v.NN {
				others++
			}
		}
		return nil
	})
	if err != nil {
		return Result{}, err
	}
	if intervals == 0 {
		return Result{}, emptyf("it has no HRV block %s, and so no intervals; %s", p, p.whyNoBlock())
	}
	r := p.result(words.Count(intervals, "interval") + " in " + words.Count(blocks, "block"))
	if others > 0 && !opts.Labels {
		r.Content += fmt.Sprintf("; --labels would mark the %d not between normal beats", others)
	}
	return r, w.Flush()
}

const hrvTitles = "flight,block,start_s,end_s,intervals,nn_intervals," +
	"mean_nn_ms,sdnn_ms,rmssd_ms,pnn50_percent,sd1_ms,sd2_ms,lf_ms2,hf_ms2,reason," + medianTitles + ",postural_st_shifts,bridged_samples," +
	"lf_hf,dfa_alpha1,sample_entropy," + findingTitles + "," + identityTitles

// HRV writes a CSV row for each block that lies wholly in the part. A block
// without HRV has empty cells and a reason.
func HRV(ctx context.Context, flight *Flight, opts Options, file io.Writer) (Result, error) {
	opts.UsableOnly = false // blocks are usable throughout
	p, o, err := newOutlinedPart(ctx, flight, opts)
	if err != nil {
		return Result{}, err
	}
	w := csv.NewWriter(file)
	if err := w.Write(strings.Split(hrvTitles, ",")); err != nil {
		return Result{}, err
	}
	shifts, err := p.posturalShifts(ctx)
	if err != nil {
		return Result{}, err
	}
	idCell := ""
	if flight.entry.ID > 0 {
		idCell = strconv.Itoa(flight.entry.ID)
	}
	kinds := o.episodeKinds()
	var number, rows int64
	err = each(ctx, p, func(b pipeline.Block) error {
		// A median beat has the shape of the longer side of a change.
		since, _ := slices.BinarySearch(shifts, (b.Start+b.End)/2)
		shifts = shifts[since:]
		number++
		if !p.covers(b.Start, b.End) {
			return nil
		}
		rows++
		row := append([]string{idCell, strconv.FormatInt(number, 10)}, blockCells(b)...)
		shiftsCell := ""
		if b.Median != nil {
			shiftsCell = strconv.Itoa(since)
		}
		row = append(row, shiftsCell, strconv.Itoa(b.BridgedSamples))
		h := cmp.Or(b.HRV, &pipeline.HRV{})
		row = append(row, optionalCell(h.LFHF), optionalCell(h.DFAAlpha1), optionalCell(h.SampleEntropy))
		return w.Write(slices.Concat(row, o.findingCells(p.between(b.Start, b.End), kinds), flight.identityCells()))
	})
	switch {
	case err != nil:
		return Result{}, err
	case number == 0:
		return Result{}, emptyf("it has no HRV block; %s", p.whyNoBlock())
	case rows == 0:
		return Result{}, emptyf("it has %s, but none wholly in the time %s", words.Count(number, "HRV block"), p)
	}
	w.Flush()
	return p.result(words.Count(rows, "block")), w.Error()
}

// posturalShifts returns the times at which the ST level stepped with the posture.
func (p *part) posturalShifts(ctx context.Context) (times []float64, err error) {
	err = each(ctx, p, func(e pipeline.Posture) error {
		if e.STPostural {
			times = append(times, e.End)
		}
		return nil
	})
	return times, err
}

func blockCells(b pipeline.Block) []string {
	nn := 0
	for _, v := range b.RR {
		if v.NN {
			nn++
		}
	}
	cell := func(v float64) string { return string(appendNumber(nil, v, 1e4)) }
	var measures [8]string
	if h := b.HRV; h != nil {
		for i, v := range [...]float64{h.MeanNNMS, h.SDNNMS, h.RMSSDMS, h.PNN50Percent, h.SD1MS, h.SD2MS, h.LFMS2, h.HFMS2} {
			measures[i] = cell(v)
		}
	}
	cells := append([]string{cell(b.Start), cell(b.End), strconv.Itoa(len(b.RR)), strconv.Itoa(nn)}, measures[:]...)
	return append(append(cells, words.TextCell(b.Reason)), medianCells(b.Median)...)
}

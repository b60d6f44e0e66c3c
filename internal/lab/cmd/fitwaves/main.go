// Fitwaves fits the net that finds P, QRS and T, and scores it.
//
//	go run ./internal/lab/cmd/fitwaves -data DIR            # writes the shipped net
//	go run ./internal/lab/cmd/fitwaves -data DIR -folds 5   # scores people left out
//	go run ./internal/lab/cmd/fitwaves -data DIR -shipped   # scores the shipped net, in sample
//
// DIR holds the folders ludb, qtdb and noise.
package main

import (
	"context"
	"flag"
	"log"
	"math/rand/v2"
	"os"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/waves"
	"github.com/seatecg/seatecg/internal/lab/cmd/internal/tool"
	"github.com/seatecg/seatecg/internal/num/nn/conv"
)

const fittedOn = "100 records of LUDB (Kalyakulina et al., 2020) with the marks of lead II and 29 of the QT Database (Laguna et al., 1997), " +
	"altered in shape and timing, " +
	"with the recorded noise of the MIT-BIH Noise Stress Test Database (Moody, Muldrow and Mark, 1984), " +
	"all from PhysioNet (Goldberger et al., 2000) under the ODC Attribution licence"

func main() {
	folds := flag.Int("folds", 0, "write nothing, and cross-validate in this many folds")
	shipped := flag.Bool("shipped", false, "write nothing, and score the shipped net")
	examples := flag.Int("examples", 200_000, "altered beats in each fitting")
	tool.Main("fitwaves", func(ctx context.Context, data string) error {
		return run(ctx, data, *folds, *examples, *shipped)
	})
}

func run(ctx context.Context, data string, folds, examples int, shipped bool) error {
	m, err := loadMaterial(ctx, data, ludb, qtdb)
	if err != nil {
		return err
	}
	scores := map[*database]*results{ludb: {}, qtdb: {}}
	addAll := func(net *conv.Net, people []*person) {
		for _, p := range people {
			scores[p.database].add(net, p)
		}
	}
	switch {
	case shipped:
		addAll(waves.Shipped(), m.people)
	case folds > 1:
		for fold := range folds {
			rest, out := tool.Split(m.people, func(p *person) int { return slices.Index(m.people, p) }, fold, folds)
			addAll(fit(material{rest, m.noises}, examples), out)
		}
	default:
		text, err := fit(m, examples).Encode(fittedOn)
		if err != nil {
			return err
		}
		return os.WriteFile("internal/ecg/waves/model.json", text, 0o644) //nolint:gosec // a source file
	}
	log.Printf("LUDB, whose scored lead is II\n%s\nqtdb, whose scored lead is the first\n%s", scores[ludb], scores[qtdb])
	return nil
}

func fit(m material, examples int) *conv.Net {
	net := conv.New(waves.Shape, 1)
	net.Fit(&teacher{alterer{material: m, Rand: rand.New(rand.NewPCG(1, 1))}}, examples)
	return net
}

package bench

import (
	"flag"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"testing"
)

const stageUnit = "µs/signal-s"

// withoutAVX2 reports a row of BenchmarkStage as it is on the portable code. That
// code is chosen as a process starts, so a second process runs the row.
func withoutAVX2(b *testing.B, row string) {
	b.Helper()
	child := exec.CommandContext(b.Context(), os.Args[0], "-test.run=^$", "-test.bench=^BenchmarkStage$/^"+row+"$",
		"-test.benchtime="+flag.Lookup("test.benchtime").Value.String())
	child.Env = append(os.Environ(), "GODEBUG=cpu.avx2=off")
	var output []byte
	for b.Loop() {
		if output == nil { // the child makes all the passes
			var err error
			output, err = child.CombinedOutput()
			check(b, err)
		}
	}
	figure := regexp.MustCompile(`(\S+) ` + stageUnit).FindSubmatch(output)
	if figure == nil {
		b.Fatalf("the row %s gave no figure:\n%s", row, output)
	}
	took, err := strconv.ParseFloat(string(figure[1]), 64)
	check(b, err)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(took, stageUnit)
}

// Package tool starts the programs that fit and score on the public recordings.
package tool

import (
	"context"
	"flag"
	"log"
	"os"
)

// Main adds -data to the program's own flags, parses them, and calls run with
// that folder. It ends the program if run fails.
func Main(name string, run func(ctx context.Context, data string) error) {
	data := flag.String("data", os.Getenv("SEATECG_DATA"), "`folder` of the public recordings")
	flag.Parse()
	log.SetFlags(0)
	if err := run(context.Background(), *data); err != nil {
		log.Fatal(name, ": ", err)
	}
}

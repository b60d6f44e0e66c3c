//go:build !linux

package realtime

import (
	"errors"
	"time"
)

func raise() error { return errors.ErrUnsupported }

func block(d time.Duration) { time.Sleep(d) }

func doze(d time.Duration) { time.Sleep(d) }

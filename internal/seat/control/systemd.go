package control

import (
	"context"
	"log/slog"
	"time"

	systemd "github.com/coreos/go-systemd/v22/daemon"
)

// Supervise tells systemd that the service is ready, feeds its watchdog while
// progress keeps growing, and says that it is stopping when ctx ends. Outside
// systemd it only waits.
func Supervise(ctx context.Context, progress func() int64, log *slog.Logger) {
	failed := false
	notify := func(state string) {
		_, err := systemd.SdNotify(false, state)
		if err != nil && !failed {
			log.Warn("systemd cannot be notified", "err", err)
		}
		failed = err != nil
	}
	timeout, err := systemd.SdWatchdogEnabled(false)
	if err != nil {
		log.Warn("systemd's watchdog cannot be fed", "err", err)
	}
	notify(systemd.SdNotifyReady)
	defer notify(systemd.SdNotifyStopping)
	feed(ctx, timeout, progress, func() { notify(systemd.SdNotifyWatchdog) })
}

// feed looks four times per timeout, so that a brief pause costs one meal and
// not the process. A timeout of 0 means that there is no watchdog.
func feed(ctx context.Context, timeout time.Duration, progress func() int64, ping func()) {
	tick, last := time.Tick(timeout/4), progress()
	for {
		select {
		case <-ctx.Done():
			return
		case <-tick:
			if now := progress(); now != last {
				last = now
				ping()
			}
		}
	}
}

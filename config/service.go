package config

import (
	"net"
	"strconv"
)

// Service says how flights begin and end, and how the daemon is reached.
type Service struct {
	EmptyMin float64 `toml:"empty_min"`
	OptIn    bool    `toml:"opt_in"`
	Socket   string  `toml:"socket"`
	Metrics  string  `toml:"metrics"`
}

func (s Service) check(k *checker) {
	k.require(s.EmptyMin >= 1 && s.EmptyMin <= 1440, "service.empty_min", "must be from 1 to 1440, not %g", s.EmptyMin)
	if s.Metrics != "" {
		_, port, _ := net.SplitHostPort(s.Metrics)
		_, err := strconv.ParseUint(port, 10, 16)
		k.require(err == nil, "service.metrics", `must be HOST:PORT, such as "127.0.0.1:9853", or "" for none, not %q`, s.Metrics)
	}
}

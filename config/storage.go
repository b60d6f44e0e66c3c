package config

import (
	"strings"
	"time"

	"filippo.io/age"

	"github.com/seatecg/seatecg/store"
)

// Storage says how long flights are kept, and who can read them.
type Storage struct {
	MaxMB     int     `toml:"max_mb"`
	MaxDays   float64 `toml:"max_days"`
	PublicKey string  `toml:"public_key"`
}

// Keeper returns what holds the data folder to these settings.
func (c Config) Keeper() (*store.Keeper, error) {
	recipients, err := c.Storage.recipients()
	return &store.Keeper{
		Dir: c.DataDir, MaxBytes: int64(c.Storage.MaxMB) * 1e6, Recipients: recipients,
		MaxAge: time.Duration(c.Storage.MaxDays * float64(24*time.Hour)),
	}, err
}

func (s Storage) recipients() ([]age.Recipient, error) {
	if s.PublicKey == "" {
		return nil, nil
	}
	return age.ParseRecipients(strings.NewReader(s.PublicKey))
}

func (s Storage) check(k *checker) {
	k.require(s.MaxMB >= 0 && s.MaxMB <= 1e9, "storage.max_mb", "must be from 1 to 1000000000, or 0 for no cap, not %d", s.MaxMB)
	k.require(s.MaxDays >= 0 && s.MaxDays <= 36500, "storage.max_days", "must be above 0 and at most 36500, or 0 for no limit, not %g", s.MaxDays)
	// The value is not quoted, since it may be the secret key by mistake.
	_, err := s.recipients()
	k.require(err == nil, "storage.public_key", `must be a public key as age-keygen prints it, "age1...", and never the secret one`)
}

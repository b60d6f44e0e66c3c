package crew

import (
	"cmp"

	"github.com/eclipse/paho.golang/autopaho"
	"github.com/eclipse/paho.golang/paho"
)

// DialProbe is DialSeat for trying a seat's login. With a client ID of its own
// and no last will, it neither replaces the seat's session nor speaks for it.
func DialProbe(opts Options, seat Seat, h Handler) (*Conn, error) {
	opts.Username = cmp.Or(opts.Username, seat.Path())
	config := autopaho.ClientConfig{CleanStartOnInitialConnection: true}
	config.ClientID = "seatecg-probe-" + NewSeries()
	return dial(opts, config, h, paho.SubscribeOptions{Topic: opts.topic(seat.Path(), commandResource+"#"), QoS: 1})
}

package doctor

import (
	"fmt"
	"slices"
	"strings"

	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/gpio/gpioreg"
	"periph.io/x/conn/v3/i2c"
	"periph.io/x/conn/v3/i2c/i2creg"
	"periph.io/x/conn/v3/spi"
	"periph.io/x/conn/v3/spi/spireg"
)

func openSPI(check, key, name string) (spi.PortCloser, Check) {
	var found []string
	for _, ref := range spireg.All() {
		found = append(append(found, ref.Name), ref.Aliases...)
	}
	port, err := spireg.Open(name)
	if err != nil {
		return nil, busFailure(check, key, name, found, err, "spi", "dtparam=spi=on, and dtoverlay=spi1-1cs for SPI1")
	}
	return port, passed(check, "%s", name)
}

func openI2C(check, key, name string) (i2c.BusCloser, Check) {
	var found []string
	for _, ref := range i2creg.All() {
		found = append(append(found, ref.Name), ref.Aliases...)
	}
	bus, err := i2creg.Open(name)
	if err != nil {
		return nil, busFailure(check, key, name, found, err, "i2c", "dtparam=i2c_arm=on, and load the module i2c-dev")
	}
	return bus, passed(check, "%s", name)
}

// busFailure tells a bus that is missing from one that will not open.
func busFailure(check, key, name string, found []string, err error, group, enable string) Check {
	if slices.Contains(found, name) {
		return Check{check, Failed, fmt.Sprintf("%s does not open: %v", name, err),
			fmt.Sprintf("check that this user is in the group %s, and that the device in /dev belongs to that group", group)}
	}
	remedy := fmt.Sprintf("enable it in the device tree (on a Raspberry Pi: %s) and reboot", enable)
	if len(found) > 0 {
		remedy += fmt.Sprintf(", or set %s to one of %s", key, strings.Join(found, ", "))
	}
	return Check{check, Failed, fmt.Sprintf("this machine has no bus %q", name), remedy}
}

func findPin(check, key, name string) (gpio.PinIO, Check) {
	if pin := gpioreg.ByName(name); pin != nil {
		return pin, passed(check, "%s", name)
	}
	return nil, Check{check, Failed, fmt.Sprintf("this machine shows no pin %q", name),
		fmt.Sprintf("set %s to a name that gpioinfo lists, and check that this user is in the group gpio", key)}
}

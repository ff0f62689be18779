package ntcip

import (
	"testing"
	"time"

	"github.com/gosnmp/gosnmp"

	"retime/controller"
)

func read(values int) *gosnmp.SnmpPacket {
	return &gosnmp.SnmpPacket{PDUType: gosnmp.GetRequest, Variables: make([]gosnmp.SnmpPDU, values)}
}

// At 9600 bit/s an octet takes about 1 ms. Each way, a message has some 60 octets and 22 for each value.
func TestASlowLineGetsNoNeedlessResend(t *testing.T) {
	takes := func(values int) time.Duration { return time.Duration(2*(60+22*values)) * time.Second / 960 }
	s := &session{link: controller.Link{Timeout: 2 * time.Second}}
	for _, values := range []int{1, 16, 3, 16, 1, 1, 24, 2} {
		if wait := s.wait(read(values)); wait <= takes(values) {
			t.Errorf("%d values take %s, and are sent again after %s", values, takes(values), wait)
		}
		s.timeRead(read(values), takes(values), false)
	}
}

func TestALossDoesNotSlowTheNextResend(t *testing.T) {
	s := &session{link: controller.Link{Timeout: 2 * time.Second}}
	s.timeRead(read(16), 10*time.Millisecond, false)
	s.timeRead(read(16), 3*time.Second, true)
	if wait := s.wait(read(16)); wait != 250*time.Millisecond {
		t.Errorf("it waits %s, and not an eighth of the timeout", wait)
	}
}

package controller_test

import (
	"context"
	"errors"
	"net"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/gosnmp/gosnmp"

	"retime/controller"
	"retime/controller/internal/mib"
	"retime/controller/ntcip"
	"retime/controller/simulator"
	"retime/timing"
)

// otherWriter sets integers with gosnmp's own client.
func otherWriter(t *testing.T, u *unit, oidsAndValues ...any) {
	t.Helper()
	host, port, _ := net.SplitHostPort(u.host)
	number, _ := strconv.Atoi(port)
	client := &gosnmp.GoSNMP{Target: host, Port: uint16(number), Community: "public", Version: gosnmp.Version2c, Timeout: 5 * time.Second}
	check(t, client.Connect())
	defer func() { check(t, client.Close()) }()
	for i := 0; i < len(oidsAndValues); i += 2 {
		reply, err := client.Set([]gosnmp.SnmpPDU{{Name: devices + oidsAndValues[i].(string), Type: gosnmp.Integer, Value: oidsAndValues[i+1]}})
		if err != nil || reply.Error != gosnmp.NoError {
			t.Fatalf("setting %v: %v, %v", oidsAndValues[i], reply, err)
		}
	}
}

const devices = ".1.3.6.1.4.1.1206.4.2."

func TestAnotherWritersTransactionIsLeftAlone(t *testing.T) {
	r := newRig(t, viaNTCIP, west)
	u := r.units[0]
	prepared := r.prepare(plain)
	otherWriter(t, u, "6.2.1.0", 2, "1.4.7.1.3.5", 33)
	if err := prepared.Apply(context.Background(), &r.journal); !errors.Is(err, controller.ErrBusy) {
		t.Errorf("error is %v", err)
	}
	r.wantRefusal(plain, "controller-busy")
	otherWriter(t, u, "6.2.1.0", 3, "6.2.1.0", 1)
	wantNumbers(t, u, set(mib.Offset, 33, 5), set(mib.Cycle, 80, 1))
}

// cutOff makes a push that loses its link after so many writes have been carried out.
func cutOff(t *testing.T, writes int64) *rig {
	r := newRig(t, viaNTCIP, west).onlyAM()
	u := r.units[0]
	r.link = quick
	u.inject(func(_ int, write bool) simulator.Fault {
		if n := u.writes.Load(); n == writes && write {
			return simulator.LoseReply
		} else if n >= writes {
			return simulator.LoseRequest
		}
		return ""
	})
	p := r.prepare(plain)
	if err := p.Apply(context.Background(), &r.journal); !errors.Is(err, controller.ErrUnreachable) || p.Updates[0].Record.State != controller.Unknown {
		t.Fatalf("error is %v\n%s", err, describe(p.Updates))
	}
	u.heal()
	r.link = controller.Link{}
	return r
}

// The four writes are: open, the values, verify, commit.
func TestOurAbandonedTransactionIsDiscarded(t *testing.T) {
	for writes, state := range map[int64]int{1: mib.StateTransaction, 2: mib.StateTransaction, 3: mib.StateDone} {
		r := cutOff(t, writes)
		wantNumbers(t, r.units[0], set(mib.Transaction, state))
		// Another plan shows that the old buffer is not committed on the way.
		r.targets[0].Periods[0].Plan = presentTargets(t)[west].Periods[0].Plan
		r.plan().Offset = 30
		wantFinding(t, r.push(plain).Updates, timing.Warning, "abandoned-transaction")
		wantNumbers(t, r.units[0], set(mib.Transaction, mib.StateNormal), set(mib.Cycle, 80, 1), set(mib.Offset, 3, 1))

		otherWriter(t, r.units[0], "6.2.1.0", 2)
		r.plan().Offset = 40
		r.wantRefusal(plain, "controller-busy")
	}
}

func TestATransactionOpenedAfterOurCommitIsNotOurs(t *testing.T) {
	r := cutOff(t, 4)
	otherWriter(t, r.units[0], "6.2.1.0", 2)
	wantFinding(t, controller.PrepareRollback(context.Background(), r.connect(), false).Updates, timing.Error, "controller-busy")
}

// In net-snmp issue 194, a SET that was answered late was reported as failed.
func TestTransactionCommandsAreNotRepeatedBlindly(t *testing.T) {
	r := newFaultyRig(t, viaNTCIP, simulator.Faults{Delay: 300 * time.Millisecond}, west).onlyAM()
	r.link = controller.Link{Timeout: 200 * time.Millisecond}
	r.units[0].onWrites(simulator.DelayReply)
	r.push(plain)
	if n := r.units[0].writes.Load(); n > 5 {
		t.Errorf("%d writes; want the three commands once each, and the values at most twice", n)
	}
}

func TestAModbusCommitCannotLandAfterARead(t *testing.T) {
	const delay = time.Second
	u := serve(t, presentTargets(t)[west], viaModbus, simulator.Faults{Delay: delay})
	d, change := u.device(t, controller.Link{Timeout: 300 * time.Millisecond, Attempts: 1}), set(mib.Offset, 33, 1)
	u.inject(func(_ int, write bool) simulator.Fault {
		if write && u.writes.Load() == 2 { // the staging area comes first
			return simulator.DelayRequest
		}
		return ""
	})
	if err := d.Write(context.Background(), []controller.Setting{change}); !errors.Is(err, controller.ErrUnreachable) {
		t.Fatalf("error is %v", err)
	}
	seen, err := d.Read(context.Background(), []controller.Key{change.Key})
	for try := 0; err != nil && try < 10; try++ { // a busy computer may miss the short timeout
		seen, err = d.Read(context.Background(), []controller.Key{change.Key})
	}
	check(t, err)
	time.Sleep(delay)
	wantNumbers(t, u, controller.Setting{Key: change.Key, Value: seen[change.Key]})
}

func TestErrorsHoldNoCommunity(t *testing.T) {
	const secret, wrong = "tr4ffic-s3cret", "wr0ng-s3cret"
	u := serve(t, presentTargets(t)[west], kind{snmp: simulator.SNMPOptions{Community: wrong + "x", ReadOnly: secret}}, simulator.Faults{})
	u.Enter(controller.Setting{Key: mib.At(mib.ModuleMake, 1), Value: controller.Value{Octets: "by " + secret + "\x1b[2J"}})
	for _, o := range []ntcip.Options{{Community: wrong}, {Community: secret}, {Community: secret, WriteCommunity: wrong}} {
		o.Link = quick
		d := ntcip.New(ntcip.Address{Host: u.host}, o)
		traits, err := d.Probe(context.Background())
		if err == nil {
			err = d.Write(context.Background(), []controller.Setting{set(mib.Cycle, 99, 1)})
		}
		if err == nil || strings.Contains(err.Error()+traits.Name, "s3cret") || !strings.Contains(err.Error(), "community") || strings.Contains(traits.Name, "\x1b") {
			t.Errorf("name is %q, and error is %v", traits.Name, err)
		}
		check(t, d.Close())
	}
}

// In gosnmp issue 468, replies from a device's second address were lost.
func TestRepliesFromAnotherAddress(t *testing.T) {
	r := newRig(t, viaNTCIP, west)
	listen := func() net.PacketConn {
		socket, err := net.ListenPacket("udp", "127.0.0.1:0")
		check(t, err)
		t.Cleanup(func() { check(t, socket.Close()) })
		return socket
	}
	front, back := listen(), listen()
	agent, err := net.ResolveUDPAddr("udp", r.units[0].host)
	check(t, err)
	go func() {
		buffer := make([]byte, 2048)
		for {
			n, client, err := front.ReadFrom(buffer)
			if err != nil {
				return
			}
			_, _ = back.WriteTo(buffer[:n], agent)
			n, _, _ = back.ReadFrom(buffer)
			_, _ = back.WriteTo([]byte("noise"), client)
			_, _ = back.WriteTo(buffer[:n], client)
		}
	}()
	r.units[0].host = front.LocalAddr().String()
	r.push(plain)
	wantNumbers(t, r.units[0], set(mib.Cycle, 90, 1))
}

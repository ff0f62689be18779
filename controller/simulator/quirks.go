package simulator

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/gosnmp/gosnmp"

	"retime/controller/internal/mib"
)

// Quirk is a lasting oddity in how a controller speaks. None is known of a particular make.
type Quirk string

// The quirks. All but OneConnection are of NTCIP. Those that take time take [Faults.Delay].
const (
	PadSequences    Quirk = "pad-sequences"  // a sequence is read with zeros at its end
	NoBlankEvent    Quirk = "no-blank-event" // an event's action cannot be set to 0.0
	NoBuffer        Quirk = "no-buffer"      // values go live during a transaction
	ShowBuffer      Quirk = "show-buffer"    // a read during a transaction gives its values
	SignedDates     Quirk = "signed-dates"   // the date mask is a signed 32-bit number
	GenErrForAbsent Quirk = "generr"         // an object that it lacks gives genErr
	DropLarge       Quirk = "drop-large"     // a request for more than eight values gets no answer
	SlowLink        Quirk = "slow-link"      // the line carries 9600 bit/s
	SlowVerify      Quirk = "slow-verify"    // verifying takes time
	SilentCommit    Quirk = "silent-commit"  // it answers nothing for a time after a commit
	LateVerdict     Quirk = "late-verdict"   // it tells of running free only a time after a commit
	OneConnection   Quirk = "one-connection" // a Modbus gateway closes a second connection
)

// AllQuirks lists every quirk.
func AllQuirks() []Quirk {
	return []Quirk{PadSequences, NoBlankEvent, NoBuffer, ShowBuffer, SignedDates, GenErrForAbsent, DropLarge,
		SlowLink, SlowVerify, SilentCommit, LateVerdict, OneConnection}
}

func (f Faults) has(q Quirk) bool { return slices.Contains(f.Quirks, q) }

// lasts reports whether a quirk that began at some time still holds.
func (f Faults) lasts(q Quirk, since time.Time) bool { return f.has(q) && time.Since(since) < f.Delay }

// carry takes the time that a datagram needs on a slow line.
func (f Faults) carry(octets int) {
	const (
		bitsPerSecond = 9600
		bitsPerOctet  = 10
		headers       = 28 // of IP and UDP
	)
	if f.has(SlowLink) {
		time.Sleep(time.Duration((octets+headers)*bitsPerOctet) * time.Second / bitsPerSecond)
	}
}

func (a *agent) ignores(request *gosnmp.SnmpPacket) bool {
	const mostValues = 8
	f := a.options.Faults
	return f.has(DropLarge) && len(request.Variables) > mostValues || f.lasts(SilentCommit, a.committed)
}

// shown returns a value as the agent gives it.
func (a *agent) shown(k mib.Key, v mib.Value) mib.Value {
	f := a.options.Faults
	if f.has(ShowBuffer) {
		for _, s := range a.transaction.buffer {
			if s.Key == k {
				v = s.Value
			}
		}
	}
	switch {
	case k.Object == mib.SequenceData && f.has(PadSequences):
		v.Octets += strings.Repeat("\x00", max(0, a.db.Int(mib.MaxPhases)-len(v.Octets)))
	case k.Object == mib.ScheduleDates && f.has(SignedDates):
		v.Number = int64(int32(v.Number))
	case k.Object == mib.Transaction && v.Number == mib.StateDone && f.lasts(SlowVerify, a.verifying):
		v.Number = mib.StateVerify
	case k.Object == mib.FreeStatus && f.lasts(LateVerdict, a.committed):
		v.Number = mib.NotFree
	}
	return v
}

// taken returns a setting as the agent understands it.
func (a *agent) taken(s mib.Setting) (mib.Setting, error) {
	f := a.options.Faults
	s.Value = mib.Unpadded(s.Key, s.Value)
	switch {
	case s.Key.Object == mib.EventAction && s.Value == (mib.Value{}) && f.has(NoBlankEvent):
		return s, errGeneral
	case s.Key.Object == mib.ScheduleDates && f.has(SignedDates):
		if s.Value.Number > math.MaxInt32 {
			return s, errRange
		}
		s.Value.Number = int64(uint32(s.Value.Number))
	}
	return s, nil
}

// afterWrite follows a write that found the transaction in some state.
func (a *agent) afterWrite(before int) {
	t := &a.transaction
	switch {
	case before == mib.StateTransaction && t.state == mib.StateVerify:
		a.verifying = time.Now()
	case before == mib.StateDone && t.state == mib.StateNormal:
		a.committed = time.Now()
	}
	if a.options.Faults.has(NoBuffer) {
		a.store(t.buffer)
		t.buffer = nil
	}
}

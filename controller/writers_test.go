package controller_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"retime/controller"
	"retime/controller/internal/mib"
	"retime/controller/ntcip"
	"retime/controller/simulator"
	"retime/timing"
)

// rivalPush returns a whole push by another computer, which has a journal of its own. It comes
// in by a second server, so that it can run while a request of ours is held. Its cycle is the
// old one and its splits are not ours, so any mix of the two plans is neither.
func rivalPush(t *testing.T, u *unit, community string) func() error {
	target := presentTargets(t)[west]
	for _, p := range target.Periods {
		p.Plan.Offset += 30
		p.Plan.Phase("1").Split += 20
		p.Plan.Phase("2").Split -= 20
	}
	target.Schedule[0].Minute += 30
	var server *simulator.Server
	var err error
	if u.kind.framing == "" {
		server, err = simulator.ListenSNMP("127.0.0.1:0", u.Controller, simulator.SNMPOptions{Community: community})
		check(t, err)
		target.Device = ntcip.New(ntcip.Address{Host: server.Address()}, ntcip.Options{Community: community, Linger: -1})
	} else {
		// The commit registers belong to a server, so here it is the same one.
		target.Device = u.device(t, controller.Link{})
	}
	t.Cleanup(func() {
		check(t, target.Device.Close())
		if server != nil {
			check(t, server.Close())
		}
	})
	return func() error {
		return controller.Prepare(context.Background(), []*controller.Target{target}, plain).Apply(context.Background(), &memory{})
	}
}

// unwatched is a link on which a request that is held while a rival works is not sent again.
var unwatched = controller.Link{Timeout: time.Minute}

// beforeRequest runs something once, just before the nth request from now is carried out.
func (u *unit) beforeRequest(n int, do func()) {
	at := int(u.requests.Load()) + n
	u.inject(func(request int, _ bool) simulator.Fault {
		if request == at {
			do()
		}
		return ""
	})
}

// each runs many cases, more at once than t.Parallel would allow, as they mostly wait.
func each(t *testing.T, from, to, atOnce int, run func(t *testing.T, n int)) {
	var wg sync.WaitGroup
	slots := make(chan struct{}, atOnce)
	for n := from; n <= to; n++ {
		slots <- struct{}{}
		wg.Go(func() {
			defer func() { <-slots }()
			t.Run(fmt.Sprint(n), func(t *testing.T) { run(t, n) })
		})
	}
	wg.Wait()
}

// TestASecondWriterAtEveryRequest puts another computer's whole push before each request of ours
// in turn: of a push that succeeds, of one that is taken back, and of a rollback. Without
// RETIME_SWEEP=full, the last two have it at every fifth request.
func TestASecondWriterAtEveryRequest(t *testing.T) {
	for name, c := range map[string]struct {
		kind      kind
		community string
	}{"same community": {viaNTCIP, "public"}, "other community": {viaNTCIP, "central"}, "modbus": {viaModbus, ""}} {
		for _, work := range []string{"push", "taken back", "rollback"} {
			t.Run(name+"/"+work, func(t *testing.T) {
				requests := raceRival(t, c.kind, c.community, work, 0)
				each(t, 1, requests, 2, func(t *testing.T, at int) {
					if work == "push" || at%5 == 0 || os.Getenv("RETIME_SWEEP") == "full" {
						raceRival(t, c.kind, c.community, work, at)
					}
				})
				t.Logf("%d requests", requests)
			})
		}
	}
}

// failOnStored is a journal that makes a push fail at its very end, so that all is restored.
type failOnStored struct{ *memory }

func (j failOnStored) Save(r *controller.Record) error {
	if r.State == controller.Stored {
		return errors.New("no space left")
	}
	return j.memory.Save(r)
}

// raceRival returns the number of requests that the controller got.
func raceRival(t *testing.T, k kind, community, work string, at int) int {
	ctx := context.Background()
	r := newRig(t, k, west)
	r.link = unwatched
	r.targets[0].Schedule[0].Minute += 15
	u, rival := r.units[0], rivalPush(t, r.units[0], community)
	var journal controller.Journal = &r.journal
	switch work {
	case "taken back":
		journal = failOnStored{&r.journal}
	case "rollback":
		r.push(plain)
	}
	start := u.requests.Load()
	var found, theirs atomic.Pointer[controller.Database]
	u.beforeRequest(at, func() {
		found.Store(new(u.Database()))
		if rival() == nil {
			theirs.Store(new(u.Database()))
		}
	})
	var update *controller.Update
	var err error
	if work == "rollback" {
		rb := controller.PrepareRollback(ctx, r.connect(), false)
		update, err = rb.Updates[0], rb.Apply(ctx, journal)
	} else {
		p := r.prepare(plain)
		update, err = p.Updates[0], p.Apply(ctx, journal)
	}
	u.heal()
	requests := int(u.requests.Load() - start)

	// The three plans, from the study and the two changes to it: cycle, offset, splits 1 and 2
	// of each pattern, and the minute of the first event.
	var got []int
	for pattern := 1; pattern <= 2; pattern++ {
		got = append(got, u.number(mib.Cycle, pattern), u.number(mib.Offset, pattern), u.number(mib.SplitTime, pattern, 1), u.number(mib.SplitTime, pattern, 2))
	}
	got = append(got, u.number(mib.EventMinute, 1, 1))
	holds := map[string]string{"[80 0 12 38 90 5 14 46 0]": "old", "[90 7 12 48 100 12 14 56 15]": "ours", "[80 3 14 36 90 8 16 44 30]": "theirs"}[fmt.Sprint(got)]
	stored := theirs.Load() != nil
	state := update.Record.State
	switch {
	case holds == "":
		t.Errorf("it holds %v, which is nobody's plan", got)
	case u.number(mib.Transaction) != mib.StateNormal:
		t.Error("a transaction is left open")
	case holds == "theirs" && (!stored || !maps.Equal(u.Database(), *theirs.Load())):
		t.Error("it holds the rival's plan, but not as the rival stored it")
	case at > 0 && !stored && k.framing != "":
		t.Error("nothing keeps a rival out on Modbus, yet it failed")
	case err == nil && work == "push" && holds == "old", err == nil && work == "rollback" && holds == "ours":
		t.Errorf("it succeeded, and the controller holds the %s plan", holds)
	case holds == "ours" && (state != controller.Stored || err != nil):
		t.Errorf("it holds our plan, and is called %s: %v", state, err)
	case state == controller.Unknown, state == controller.Overtaken && holds != "theirs":
		t.Errorf("it holds the %s plan, and is called %s: %v", holds, state, update.Err)
	case stored && holds != "theirs" && !saw(update, *theirs.Load()):
		t.Errorf("the rival's plan was overwritten unseen, and the controller holds the %s one", holds)
	case holds == "theirs" && state == controller.Restored && !maps.Equal(*found.Load(), u.before):
		t.Error("it is called restored, but the old plan was not in when the rival came")
	case holds == "theirs" && state == controller.Stored && found.Load().Int(mib.Cycle, 1) != 90:
		t.Error("it is called stored, but our plan was not in when the rival came")
	case holds == "theirs" && state == controller.Untouched && !maps.Equal(*found.Load(), u.before):
		t.Error("it is called untouched, but was written to")
	}
	return requests
}

// saw reports whether a push was prepared on all of a rival's values, which a person then agreed to replace.
func saw(update *controller.Update, theirs controller.Database) bool {
	return !slices.ContainsFunc(update.Record.Changes(), func(c controller.Change) bool { return c.Old != theirs[c.Key] })
}

// A central system with our community may write without looking at the transaction's state. It
// then commits what we have buffered with its own values, and our next batch goes live alone.
func TestAWriterThatSharesOurTransaction(t *testing.T) {
	prepared := func(t *testing.T) (*rig, *controller.Push) {
		r := newRig(t, viaNTCIP, west)
		r.link = unwatched
		r.units[0].enter(mib.Offset, 0, 1)
		p := r.prepare(plain)
		r.units[0].requests.Store(0)
		return r, p
	}
	clean, p := prepared(t)
	check(t, p.Apply(context.Background(), &clean.journal))
	each(t, 1, int(clean.units[0].requests.Load()), 2, func(t *testing.T, at int) {
		r, p := prepared(t)
		u := r.units[0]
		server, err := simulator.ListenSNMP("127.0.0.1:0", u.Controller, simulator.SNMPOptions{})
		check(t, err)
		defer func() { check(t, server.Close()) }()
		u.beforeRequest(at, func() {
			if u.number(mib.Transaction) == mib.StateTransaction {
				otherWriter(t, &unit{host: server.Address()}, "1.4.9.1.3.1.1", 14, "1.4.9.1.3.1.2", 36, "6.2.1.0", 3, "6.2.1.0", 1)
			}
		})
		err = p.Apply(context.Background(), &r.journal)
		theirs := maps.Clone(u.before)
		theirs[mib.At(mib.SplitTime, 1, 1)], theirs[mib.At(mib.SplitTime, 1, 2)] = mib.Int(14), mib.Int(36)
		want := map[controller.State]controller.Database{controller.Stored: clean.units[0].Database(), controller.Restored: u.before,
			controller.Untouched: theirs, controller.Overtaken: theirs}
		if state := p.Updates[0].Record.State; !maps.Equal(u.Database(), want[state]) {
			t.Errorf("it is called %s, but does not hold that plan whole: %v", state, err)
		}
	})
}

// TestPushesThroughABadLink makes seeded two-controller pushes while requests and replies are
// lost, doubled and held back, so that later ones pass them. RETIME_SWEEP=full makes a thousand.
func TestPushesThroughABadLink(t *testing.T) {
	pushes := 60
	if os.Getenv("RETIME_SWEEP") == "full" {
		pushes = 1000
	}
	clean := badLinkRig(t, viaNTCIP, 0)
	clean.push(plain)
	var mu sync.Mutex
	tally := map[string]int{}
	each(t, 1, pushes, 12, func(t *testing.T, seed int) {
		k := viaNTCIP
		if seed%4 == 0 {
			k = viaModbus
		}
		end := pushThroughBadLink(t, k, uint64(seed), clean)
		mu.Lock()
		defer mu.Unlock()
		tally[k.name+" "+end]++
	})
	t.Log(tally)
	if tally["ntcip stored"] == 0 || tally["modbus tcp stored"] == 0 || tally["ntcip taken back"] == 0 {
		t.Error("the link is too bad, or too good, to show anything")
	}
}

func badLinkRig(t *testing.T, k kind, delay time.Duration) *rig {
	r := newFaultyRig(t, k, simulator.Faults{Delay: delay}, west, middle)
	r.plan().Sequence = lagging.Clone()
	for _, target := range r.targets {
		target.Schedule[0].Minute += 15
	}
	return r
}

func pushThroughBadLink(t *testing.T, k kind, seed uint64, clean *rig) (end string) {
	const timeout = 80 * time.Millisecond
	ctx, random := context.Background(), rand.New(rand.NewPCG(seed, 0))
	faults := []simulator.Fault{simulator.LoseRequest, simulator.LoseReply, simulator.Duplicate, simulator.DelayRequest, simulator.DelayReply}
	delay := timeout + time.Duration(random.Float64()*float64(timeout)/2)
	if random.IntN(3) > 0 {
		delay, faults = time.Duration((0.1+0.6*random.Float64())*float64(timeout)), append(faults, simulator.DuplicateLate)
	}
	share := 0.02 + 0.08*random.Float64() // for each kind
	k.linger = timeout                    // as by default
	r := badLinkRig(t, k, delay)
	r.link = controller.Link{Timeout: timeout}
	// In a third, one controller refuses a write, so that the other is restored over the bad link.
	refusal := int64(1 + random.IntN(12))
	for i, u := range r.units {
		u.inject(func(n int, write bool) simulator.Fault {
			if i == 1 && write && refusal <= 4 && u.writes.Load() == refusal {
				return simulator.Refuse
			}
			draw := int(rand.New(rand.NewPCG(seed, uint64(n*2+i+1))).Float64() / share)
			if draw >= len(faults) {
				return ""
			}
			return faults[draw]
		})
	}
	p := r.prepare(plain)
	read := p.Ready()
	err := p.Apply(ctx, &r.journal)
	time.Sleep(delay) // whatever is still on its way counts too
	end = "stored"
	if err != nil {
		end = "taken back"
	}
	if !read {
		end = "not read"
	}
	for i, u := range r.units {
		u.heal()
		isNew := maps.Equal(u.Database(), clean.units[i].Database())
		unknown := p.Updates[i].Record != nil && p.Updates[i].Record.State == controller.Unknown
		switch {
		case !isNew && !u.unchanged():
			t.Errorf("controller %d holds a mixed plan: %v", i, err)
		case err == nil && !isNew:
			t.Errorf("the push succeeded, but controller %d lacks the plan", i)
		case err != nil && isNew && !unknown:
			t.Errorf("the push failed (%v), and controller %d is neither restored nor called unknown", err, i)
		case unknown:
			end = "unknown"
		}
		u.kind.linger = 0
	}
	r.link = controller.Link{}
	unlock := controller.PrepareUnlock(ctx, r.connect())
	if slices.ContainsFunc(unlock.Updates, func(u *controller.Update) bool { return hasFinding(u.Findings, timing.Warning, "controller-busy") }) {
		check(t, unlock.Apply(ctx, &r.journal))
		end += ", unlocked"
	}
	r.rollback()
	r.wantUnchanged()
	for _, u := range r.units {
		wantNumbers(t, u, set(mib.Transaction, mib.StateNormal))
	}
	return end
}

func TestRollbackSeesANewUserOfItsSequence(t *testing.T) {
	r := newRig(t, viaNTCIP, west).onlyAM()
	r.plan().Sequence = lagging
	r.push(plain)
	r.units[0].Enter(set(mib.PatternSequence, 2, 2))
	wantFinding(t, controller.PrepareRollback(context.Background(), r.connect(), false).Updates, timing.Error, "changed-since")

	// The sequence that it would return to has been given another order.
	r.units[0].Enter(set(mib.PatternSequence, 1, 2), controller.Setting{Key: mib.At(mib.SequenceData, 1, 2), Value: mib.List(6, 5, 8)})
	wantFinding(t, controller.PrepareRollback(context.Background(), r.connect(), false).Updates, timing.Error, "changed-since")
}

func TestRollbackWarnsOfEmptyingAPatternThatIsCalled(t *testing.T) {
	r := newRig(t, viaNTCIP, west).onlyAM()
	r.targets[0].Periods[0].Pattern = 5
	r.push(plain)
	r.units[0].Enter(set(mib.ActionPattern, 5, 7))
	wantFinding(t, controller.PrepareRollback(context.Background(), r.connect(), false).Updates, timing.Warning, "runs-free")
}

// plainDevice hides the optional interface, as a user's own device lacks it.
type plainDevice struct{ controller.Device }

func TestADeviceWithoutGuardsIsStillCompared(t *testing.T) {
	r := newRig(t, viaNTCIP, west)
	targets := r.connect()
	targets[0].Device = plainDevice{targets[0].Device}
	p := controller.Prepare(context.Background(), targets, plain)
	journal := onBegin{&r.journal, func() { r.units[0].enter(mib.Offset, 33, 1) }}
	if err := p.Apply(context.Background(), journal); !errors.Is(err, controller.ErrChanged) || r.units[0].writes.Load() > 0 {
		t.Errorf("error is %v after %d writes", err, r.units[0].writes.Load())
	}
	targets = r.connect()
	targets[0].Device = plainDevice{targets[0].Device}
	check(t, controller.Prepare(context.Background(), targets, plain).Apply(context.Background(), &r.journal))
	wantNumbers(t, r.units[0], set(mib.Offset, 7, 1))
}

// onBegin is a journal that does something between the preflight and the first write.
type onBegin struct {
	*memory
	do func()
}

func (j onBegin) Begin(records []*controller.Record) error {
	j.do()
	return j.memory.Begin(records)
}

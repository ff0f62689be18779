package controller

import (
	"context"
	"errors"
	"maps"
	"slices"

	"retime/controller/internal/asc"
	"retime/controller/internal/inventory"
	"retime/controller/internal/mib"
	"retime/internal/rule"
	"retime/timing"
)

// Inventory is every value that retime understands of a controller, and what the values mean.
// Its JSON holds the values, and later releases read it. Since lists how it differs from an earlier one.
type Inventory = inventory.Inventory

// InventoryPhase is a phase of an [Inventory], with the settings that all patterns share.
type InventoryPhase = inventory.Phase

// InventoryPattern is a pattern of an [Inventory].
type InventoryPattern = inventory.Pattern

// Inspection is what a controller holds and what it is doing. Inventory is nil if Err is set.
type Inspection struct {
	Status
	Inventory *Inventory
	// Alarms is nil if no alarm object was read. Restarted is the one that reading has cleared.
	Alarms    []timing.Phrase
	Restarted bool
}

// Inspect reads all that retime understands of each controller, and writes nothing. A target needs
// only its Signal and Device. Two alarm objects lose a bit when read; keepAlarms leaves them unread.
func Inspect(ctx context.Context, targets []*Target, keepAlarms bool) []Inspection {
	inspections := make([]Inspection, len(targets))
	inParallel(len(targets), func(i int) {
		s := &inspector{survey: newSurvey(ctx, targets[i])}
		inspections[i] = s.inspect(ctx, keepAlarms)
	})
	return inspections
}

// clearedByReading lose their power-restart and cycle-zero bits to whoever reads them first (NTCIP 1202).
var clearedByReading = []string{mib.AlarmStatus2, mib.ShortAlarmStatus}

// inspector is a survey of the whole object table.
type inspector struct {
	*survey
	lacks []string
}

func (s *inspector) inspect(ctx context.Context, keepAlarms bool) Inspection {
	s.identify()
	s.probe(ctx, mib.Scalars(mib.SetID))
	s.readObjects(ctx, func(o *mib.Object) bool { return o.Rows == "" && o.Class == mib.Fixed })
	if s.err == nil && mib.Size(s.stored, mib.MaxPhases) == 0 {
		s.err = timing.Problem("it has no phase or pattern table: is it a signal controller?")
	}
	s.load(mib.Rows(mib.Size(s.stored, mib.MaxPhases), mib.PhaseRing, mib.PhaseOptions)...)
	s.readObjects(ctx, func(o *mib.Object) bool { return o.Class == mib.Fixed || o.InDatabase() })
	s.warnOfWriter()
	clock := s.readClock()
	// The alarms come last, so that a read which fails earlier has cleared nothing.
	s.readObjects(ctx, func(o *mib.Object) bool { return !slices.Contains(clearedByReading, o.Name) })
	if !keepAlarms {
		s.probe(ctx, mib.Scalars(clearedByReading...))
	}
	if open, _ := s.transaction(); open {
		s.warn(rule.ControllerBusy, "", timing.Say("another writer has a transaction open"))
	}
	found := Inspection{Status: s.status(s.stored)}
	if s.err != nil {
		return found
	}
	if clock != nil {
		found.Drift = &clock.drift
		found.LocalTime = clock.local
	}
	found.Alarms = alarmsOn(s.stored)
	found.Restarted = s.stored.Int(mib.AlarmStatus2)&mib.Alarm2PowerRestart != 0
	s.cleanTexts()
	var declared *timing.OffsetReference
	if !s.ReferenceAssumed {
		declared = &s.OffsetReference
	}
	found.Inventory = inventory.New(s.stored, s.lacks, s.traits.Atomic, declared)
	return found
}

// readObjects reads every value of the chosen objects. In SNMPv1 each absent value costs a
// request, so a column is read only if its first value is there.
func (s *inspector) readObjects(ctx context.Context, chosen func(*mib.Object) bool) {
	var firsts []Key
	for i := range mib.Objects {
		if o := &mib.Objects[i]; chosen(o) && !inventory.IsIndex(o) {
			firsts = append(firsts, s.firstKey(o))
		}
	}
	s.probe(ctx, firsts)
	var keys []Key
	for _, first := range firsts {
		if _, has := s.stored[first]; has {
			keys = append(keys, inventory.Keys(s.stored, mib.Find(first.Object))...)
		}
	}
	s.load(keys...)
}

// firstKey is at an enabled phase, as an agent may have no rows for the others.
func (s *inspector) firstKey(o *mib.Object) Key {
	phase := append(asc.Enabled(s.stored), 1)[0]
	first := map[string]int{"": 0, mib.MaxPhases: phase}
	index := func(size string) int {
		if n, ok := first[size]; ok {
			return n
		}
		return 1
	}
	return mib.At(o.Name, index(o.Rows), index(o.Columns))
}

// probe finds out which of some objects the controller has. One that it answers with an error
// counts as lacking: finding such an object is what a bench test is for.
func (s *inspector) probe(ctx context.Context, keys []Key) {
	fresh := slices.DeleteFunc(slices.Clone(keys), func(k Key) bool { return s.asked[k] })
	if s.err != nil {
		return
	}
	s.load(fresh...)
	refused := func(err error) bool { return err != nil && ctx.Err() == nil && !errors.Is(err, ErrUnreachable) }
	if refused(s.err) {
		s.err = nil
		for _, k := range fresh {
			values, err := s.read([]Key{k})
			maps.Copy(s.stored, values)
			if refused(err) {
				s.warn(rule.Unverified, k.Object, timing.Say("%s cannot be read, and counts as lacking: %s", k.Object, err))
			} else if err != nil {
				s.err = err
				return
			}
		}
	}
	for _, k := range keys {
		if _, has := s.stored[k]; !has && !slices.Contains(s.lacks, k.Object) {
			s.lacks = append(s.lacks, k.Object)
		}
	}
}

// warnOfWriter reads the database's checksum again. A change means that the values are from two moments.
func (s *inspector) warnOfWriter() {
	if s.err != nil || !s.stored.Has(mib.SetID) {
		return
	}
	var now Database
	now, s.err = s.read(mib.Scalars(mib.SetID))
	if s.err == nil && now.Int(mib.SetID) != s.stored.Int(mib.SetID) {
		s.warn(rule.ControllerBusy, "database", timing.Say("its database changed while it was read, so these values may mix two plans; inspect it again"))
	}
}

func alarmsOn(db Database) []timing.Phrase {
	if !slices.ContainsFunc(alarmKeys, func(k Key) bool { return db.Has(k.Object) }) {
		return nil
	}
	on := []timing.Phrase{}
	for _, a := range alarms {
		if a.on(db) {
			on = append(on, a.words)
		}
	}
	return on
}

// cleanTexts makes the controller's own text fit to show and to save: without any community that it repeats.
func (s *inspector) cleanTexts() {
	for k, value := range s.stored {
		if mib.Find(k.Object).Syntax != mib.Text {
			continue
		}
		text := plainText(value.Octets)
		if device, ok := s.Device.(redactor); ok {
			text = device.Redact(text)
		}
		s.stored[k] = Value{Octets: text}
	}
}

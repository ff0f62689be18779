package simulator

import (
	"cmp"
	"encoding/binary"
	"errors"
	"maps"
	"slices"

	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/controller/internal/regmap"
	"retime/timing"
)

// Function codes.
const (
	readHolding = 3
	readInput   = 4
	writeOne    = 6
	writeMany   = 16
)

// Exception codes.
const (
	illegalFunction = 1
	illegalAddress  = 2
	illegalValue    = 3
	deviceFailure   = 4
	targetSilent    = 11
)

// slave shows a controller through a register map.
type slave struct {
	*Controller
	layout *regmap.Map
	// own holds the registers of the identity and the commit protocol.
	own   map[int]uint16
	boots int // the restarts after which the staging area has been cleared
}

func newSlave(u Unit) (*slave, error) {
	s := &slave{Controller: u.Controller, layout: (*regmap.Sealed)(u.Map).Open(), own: map[int]uint16{}}
	if id := s.layout.Identity; id != nil {
		for i, word := range id.Values {
			s.own[id.Address+i] = word
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.syncless = s.layout.Objects[mib.SyncControl] == nil
	var errs []error
	for _, phase := range asc.Enabled(s.db) {
		for _, k := range []mib.Key{mib.At(mib.SplitTime, 1, phase), mib.At(mib.Concurrency, phase), mib.At(mib.SequenceData, 1, s.db.Int(mib.PhaseRing, phase))} {
			if _, err := s.layout.Encode(k, s.db[k]); err != nil && s.layout.Objects[k.Object] != nil {
				errs = append(errs, err)
			}
		}
	}
	for _, p := range s.config.Target.Periods {
		if _, words := s.layout.Locate(mib.At(mib.Cycle, p.Pattern)); words == 0 && s.layout.Objects[mib.Cycle] != nil && s.layout.Commit != nil {
			errs = append(errs, timing.Problem("the register map has no pattern %d", p.Pattern))
		}
	}
	return s, cmp.Or(errs...)
}

func (s *slave) answer(pdu []byte, fault Fault) []byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.advance()
	s.forgetStaging()
	reply, exception := s.perform(pdu, fault)
	if exception != 0 {
		return []byte{pdu[0] | 0x80, exception}
	}
	return reply
}

// forgetStaging loses what a power cut would. The last sequence number is kept with the plan.
func (s *slave) forgetStaging() {
	if c := s.layout.Commit; c != nil && s.boots != s.restarts {
		maps.DeleteFunc(s.own, func(address int, _ uint16) bool { return address >= c.Staging && address < c.Staging+2*c.Capacity })
	}
	s.boots = s.restarts
}

func (s *slave) perform(pdu []byte, fault Fault) ([]byte, byte) {
	function, only := pdu[0], s.layout.WriteFunction
	if !slices.Contains([]byte{readHolding, readInput, writeOne, writeMany}, function) || function == writeMany && only == "6" {
		return nil, illegalFunction
	}
	if len(pdu) < 5 || function != writeMany && len(pdu) > 5 {
		return nil, illegalValue
	}
	address, count := int(binary.BigEndian.Uint16(pdu[1:])), int(binary.BigEndian.Uint16(pdu[3:]))
	words := []uint16{uint16(count)}
	switch function {
	case readHolding, readInput:
		return s.read(function, address, count)
	case writeMany:
		if count < 1 || count > s.layout.WriteBatch || len(pdu) != 6+2*count || int(pdu[5]) != 2*count {
			return nil, illegalValue
		}
		words = make([]uint16, count)
		for i := range words {
			words[i] = binary.BigEndian.Uint16(pdu[6+2*i:])
		}
	}
	switch fault {
	case Refuse:
		return nil, deviceFailure
	case Forget:
		return pdu[:5], 0
	default:
		return pdu[:5], s.writeRegisters(address, words)
	}
}

func (s *slave) read(function byte, address, count int) ([]byte, byte) {
	if count < 1 || count > s.layout.ReadBatch {
		return nil, illegalValue
	}
	reply := []byte{function, byte(2 * count)}
	var key mib.Key
	var words []uint16
	for at := address; at < address+count; at++ {
		owner, ok := s.layout.Owner(regmap.Register{Input: function == readInput, Address: at})
		if !ok {
			return nil, illegalAddress
		}
		word := s.own[at]
		if owner.Key != (mib.Key{}) {
			if owner.Key != key {
				var err error
				if words, err = s.words(owner.Key); err != nil {
					return nil, deviceFailure
				}
			}
			key, word = owner.Key, words[owner.Word]
		}
		reply = binary.BigEndian.AppendUint16(reply, word)
	}
	return reply, 0
}

// words returns the registers of a value. A row that the controller lacks reads as zero.
func (s *slave) words(k mib.Key) ([]uint16, error) {
	value, _ := s.get(k)
	if _, count := s.layout.Locate(k); value == (mib.Value{}) {
		return make([]uint16, count), nil
	}
	return s.layout.Encode(k, value)
}

func (s *slave) writeRegisters(address int, words []uint16) byte {
	c, direct := s.layout.Commit, map[int]uint16{}
	for i, word := range words {
		at := address + i
		owner, _ := s.layout.Owner(regmap.Register{Address: at})
		switch {
		case owner.Key != mib.Key{} && (c == nil || !mib.Find(owner.Key.Object).InDatabase()):
			direct[at] = word
		case c == nil || (at < c.Request || at > c.Request+2) && (at < c.Staging || at >= c.Staging+2*c.Capacity):
			return illegalAddress
		}
	}
	settings, code := s.settings(direct)
	if code != regmap.ResultStored {
		return map[uint16]byte{regmap.ResultBadAddress: illegalAddress, regmap.ResultBadValue: illegalValue}[code]
	}
	s.store(settings)
	for i, word := range words {
		if _, done := direct[address+i]; !done {
			s.own[address+i] = word
		}
	}
	if c != nil && address <= c.Request+2 && c.Request+2 < address+len(words) && s.own[c.Request+2] == s.own[c.Result]+1 {
		s.own[c.Result], s.own[c.Result+1] = s.own[c.Request+2], s.commit()
	}
	return 0
}

// commit stores all of the staged registers, or none.
func (s *slave) commit() uint16 {
	c := s.layout.Commit
	count := int(s.own[c.Request])
	if count > c.Capacity {
		return regmap.ResultBadChecksum
	}
	staged, registers := make([]uint16, 2*count), map[int]uint16{}
	for i := range staged {
		staged[i] = s.own[c.Staging+i]
	}
	if regmap.Checksum(s.own[c.Request+2], staged) != s.own[c.Request+1] {
		return regmap.ResultBadChecksum
	}
	for pair := range slices.Chunk(staged, 2) {
		registers[int(pair[0])] = pair[1]
	}
	settings, code := s.settings(registers)
	switch {
	case code != regmap.ResultStored:
		return code
	case s.transaction.state != mib.StateNormal:
		return regmap.ResultRefused
	case s.inconsistency(settings) != "":
		return regmap.ResultInconsistent
	}
	s.store(settings)
	return regmap.ResultStored
}

// settings converts new register contents to checked values, and gives a commit's result code.
func (s *slave) settings(registers map[int]uint16) ([]mib.Setting, uint16) {
	var keys []mib.Key
	contents := map[mib.Key][]uint16{}
	for _, at := range slices.Sorted(maps.Keys(registers)) {
		owner, _ := s.layout.Owner(regmap.Register{Address: at})
		if !s.exists(owner.Key) {
			return nil, regmap.ResultBadAddress
		}
		if contents[owner.Key] == nil {
			words, err := s.words(owner.Key)
			if err != nil {
				return nil, regmap.ResultBadValue
			}
			keys, contents[owner.Key] = append(keys, owner.Key), words
		}
		contents[owner.Key][owner.Word] = registers[at]
	}
	var settings []mib.Setting
	for _, key := range keys {
		value, err := s.layout.Decode(key, contents[key])
		setting := mib.Setting{Key: key, Value: value}
		if err = cmp.Or(s.check(setting), err); errors.Is(err, errReadOnly) {
			return nil, regmap.ResultBadAddress
		} else if err != nil {
			return nil, regmap.ResultBadValue
		}
		settings = append(settings, setting)
	}
	return settings, regmap.ResultStored
}

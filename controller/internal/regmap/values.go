package regmap

import (
	"slices"

	"retime/controller/internal/mib"
	"retime/timing"
)

// Result codes of a commit.
const (
	ResultNone = iota
	ResultStored
	ResultWorking
	ResultBadChecksum
	ResultBadAddress
	ResultBadValue
	ResultInconsistent
	ResultRefused
)

func (f *Field) register(k mib.Key) Register {
	return Register{f.Table == "input", *f.Address + max(k.Row-1, 0)*f.RowStep + max(k.Column-1, 0)*f.ColumnStep}
}

// Locate returns the first register of a key and how many it takes: none if it is not in the map.
func (m *Map) Locate(k mib.Key) (first Register, words int) {
	f := m.Objects[k.Object]
	if f == nil || !k.Valid() || k.Row > f.Rows || k.Column > f.Columns {
		return Register{}, 0
	}
	return f.register(k), f.Words
}

// Owner returns what a register holds.
func (m *Map) Owner(r Register) (Owner, bool) {
	owner, ok := m.owners[r]
	return owner, ok
}

// Encode converts a value to registers. One that does not fit exactly is refused.
func (m *Map) Encode(k mib.Key, v mib.Value) ([]uint16, error) {
	if _, words := m.Locate(k); words == 0 {
		return nil, timing.Problem("the register map has no %s", mib.Name(k))
	}
	f, o := m.Objects[k.Object], mib.Find(k.Object)
	words := make([]uint16, f.Words)
	if o.Syntax == mib.PhaseList {
		if len(v.Phases()) > len(words) {
			return nil, timing.Problem("%s has %d phases, and the register map holds %d", mib.Name(k), len(v.Phases()), len(words))
		}
		for i, phase := range v.Phases() {
			words[i] = uint16(phase)
		}
		return words, nil
	}
	raw := v.Number
	if f.Scale > 0 {
		if raw*f.Scale%int64(o.PerSecond) != 0 {
			return nil, timing.Problem("%s of %s is not a whole number of the register's units, of which a second has %d", mib.Name(k), mib.Show(k, v), f.Scale)
		}
		raw = raw * f.Scale / int64(o.PerSecond)
	}
	if low, high := f.limits(); raw < low || raw > high {
		return nil, timing.Problem("%s of %s would be %d, and its register holds %d to %d", mib.Name(k), mib.Show(k, v), raw, low, high)
	}
	for i := range words {
		words[i] = uint16(raw >> (16 * i))
	}
	if m.WordOrder == "high_first" {
		slices.Reverse(words)
	}
	return words, nil
}

func (f *Field) limits() (low, high int64) {
	high = 1<<(16*f.Words) - 1
	if f.Signed {
		low, high = -high/2-1, high/2
	}
	if f.Min != nil {
		low = max(low, *f.Min)
	}
	if f.Max != nil {
		high = min(high, *f.Max)
	}
	return low, high
}

// Decode is the inverse of Encode. It does not round either: a rounded value could not be restored.
func (m *Map) Decode(k mib.Key, words []uint16) (mib.Value, error) {
	f, o := m.Objects[k.Object], mib.Find(k.Object)
	if o.Syntax == mib.PhaseList {
		var phases []int
		for _, word := range words {
			if word == 0 {
				break
			}
			if word > 255 {
				return mib.Value{}, timing.Problem("%s names phase %d; is the register map right?", mib.Name(k), word)
			}
			phases = append(phases, int(word))
		}
		return mib.List(phases...), nil
	}
	words = slices.Clone(words)
	if m.WordOrder != "high_first" {
		slices.Reverse(words)
	}
	var raw int64
	for _, word := range words {
		raw = raw<<16 | int64(word)
	}
	if bits := 16 * len(words); f.Signed && raw >= 1<<(bits-1) {
		raw -= 1 << bits
	}
	if f.Scale == 0 {
		return mib.Int(raw), nil
	}
	if raw*int64(o.PerSecond)%f.Scale != 0 {
		return mib.Value{}, timing.Problem("%s is %g s, which is not a multiple of %s; correct it on the device, or check the map's scale",
			mib.Name(k), float64(raw)/float64(f.Scale), mib.Show(k, mib.Int(1)))
	}
	return mib.Int(raw * int64(o.PerSecond) / f.Scale), nil
}

// CRC is the CRC-16 of Modbus RTU: reflected polynomial 0xA001, from 0xFFFF.
func CRC(data []byte) uint16 {
	crc := uint16(0xFFFF)
	for _, b := range data {
		crc ^= uint16(b)
		for range 8 {
			crc = crc>>1 ^ 0xA001*(crc&1)
		}
	}
	return crc
}

// Checksum is the CRC of a commit's sequence number and staged pairs, high byte first.
func Checksum(sequence uint16, staged []uint16) uint16 {
	var data []byte
	for _, word := range slices.Concat([]uint16{sequence}, staged) {
		data = append(data, byte(word>>8), byte(word))
	}
	return CRC(data)
}

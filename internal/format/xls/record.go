package xls

import (
	"encoding/binary"
	"math"
	"unicode/utf16"
)

// The kinds of record that are read, by their names in [MS-XLS] 2.3.
const (
	recFormula    = 0x0006
	recEOF        = 0x000A
	recDate1904   = 0x0022
	recFilePass   = 0x002F
	recContinue   = 0x003C
	recBoundSheet = 0x0085
	recMulRK      = 0x00BD
	recRString    = 0x00D6
	recXF         = 0x00E0
	recSST        = 0x00FC
	recLabelSST   = 0x00FD
	recNumber     = 0x0203
	recLabel      = 0x0204
	recBoolErr    = 0x0205
	recString     = 0x0207
	recRK         = 0x027E
	recFormat     = 0x041E
	recBOF        = 0x0809
)

const headerSize = 4

// record reads the fields of one record in turn, on through its Continue records.
// Past the end it gives zeros and sets short, so that a caller checks once.
type record struct {
	kind  int
	body  []byte // what is left of the present part
	rest  []byte // the stream after it
	short bool
}

// split takes the first record off a stream.
func split(stream []byte) (kind int, body, rest []byte, ok bool) {
	if len(stream) < headerSize {
		return 0, nil, nil, false
	}
	end := headerSize + int(binary.LittleEndian.Uint16(stream[2:]))
	if end > len(stream) {
		return 0, nil, nil, false
	}
	return int(binary.LittleEndian.Uint16(stream)), stream[headerSize:end], stream[end:], true
}

// next moves to the following record, if there is a whole one.
func (r *record) next() (ok bool) {
	r.kind, r.body, r.rest, ok = split(r.rest)
	return ok
}

// continues moves to the following record if it is the rest of this one.
func (r *record) continues() bool {
	kind, body, rest, ok := split(r.rest)
	if !ok || kind != recContinue {
		r.short = true
		return false
	}
	r.body, r.rest = body, rest
	return true
}

func (r *record) u8() int {
	for len(r.body) == 0 {
		if !r.continues() {
			return 0
		}
	}
	value := r.body[0]
	r.body = r.body[1:]
	return int(value)
}

func (r *record) u16() int {
	low := r.u8()
	return low | r.u8()<<8
}

func (r *record) u32() uint32 {
	low := r.u16()
	return uint32(low) | uint32(r.u16())<<16
}

func (r *record) u64() uint64 {
	low := r.u32()
	return uint64(low) | uint64(r.u32())<<32
}

func (r *record) skip(size int64) {
	for size > int64(len(r.body)) {
		size -= int64(len(r.body))
		if !r.continues() {
			return
		}
	}
	r.body = r.body[size:]
}

// packed reads an RkNumber ([MS-XLS] 2.5.217): 30 bits of an integer or of a double,
// perhaps in hundredths.
func (r *record) packed() float64 {
	const hundredths, integer = 1, 2
	bits := r.u32()
	value := math.Float64frombits(uint64(bits&^(hundredths|integer)) << 32)
	if bits&integer != 0 {
		value = float64(int32(bits) >> 2)
	}
	if bits&hundredths != 0 {
		value /= 100
	}
	return value
}

// text reads a string whose length has been read ([MS-XLS] 2.5.293). Where its characters
// run on into another record, that record says afresh whether they take one byte or two.
func (r *record) text(length int) string {
	const wide, phonetic, rich, runSize = 0x01, 0x04, 0x08, 4
	if length == 0 && len(r.body) == 0 && r.kind != recSST {
		return "" // some writers leave out the flags of an empty string
	}
	flags := r.u8()
	var after int64
	if flags&rich != 0 {
		after += runSize * int64(r.u16())
	}
	if flags&phonetic != 0 {
		after += int64(r.u32())
	}
	units := make([]uint16, 0, min(length, len(r.body)))
	for len(units) < length && !r.short {
		switch {
		case len(r.body) == 0:
			flags = r.u8()
		case flags&wide == 0:
			units = append(units, uint16(r.u8()))
		case len(r.body) == 1:
			r.short = true
		default:
			units = append(units, uint16(r.u16()))
		}
	}
	r.skip(after)
	return string(utf16.Decode(units))
}

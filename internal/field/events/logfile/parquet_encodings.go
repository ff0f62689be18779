package logfile

import (
	"encoding/binary"
	"math"
	"slices"
	"strconv"

	"github.com/parquet-go/parquet-go/format"

	"retime/internal/field/events"
)

// cursor reads the encodings of Apache Parquet's Encodings.md. Past its end it fails, and gives zeros.
type cursor struct {
	data   []byte
	failed bool
}

func (c *cursor) take(n int) []byte {
	if n < 0 || n > len(c.data) {
		c.failed = true
		return nil
	}
	taken := c.data[:n]
	c.data = c.data[n:]
	return taken
}

// fixed reads a little-endian number of up to 8 bytes.
func (c *cursor) fixed(size int) uint64 {
	var b [8]byte
	copy(b[:], c.take(size))
	return binary.LittleEndian.Uint64(b[:])
}

func (c *cursor) varint() uint64 {
	n, size := binary.Uvarint(c.data)
	c.failed = c.failed || size <= 0
	c.take(size)
	return n
}

func (c *cursor) signed() int64 {
	n := c.varint()
	return int64(n>>1) ^ -int64(n&1)
}

func (c *cursor) count(most int) int {
	n := c.varint()
	if n > uint64(most) {
		c.failed = true
		return 0
	}
	return int(n)
}

// bits appends the first n of a group of numbers that are packed at a width. A last group may lack its padding.
func (c *cursor) bits(to []int64, n, group, width int) []int64 {
	data := c.take(min(group*width/8, len(c.data)))
	if width > 64 || n*width > 8*len(data) {
		c.failed = true
		return to
	}
	for i := range n {
		var word [16]byte
		copy(word[:], data[i*width/8:])
		shift := i * width % 8
		v := binary.LittleEndian.Uint64(word[:])>>shift | uint64(word[8])<<(64-shift)
		to = append(to, int64(v&(1<<width-1)))
	}
	return to
}

// runs reads n numbers of the RLE and bit-packed hybrid.
func (c *cursor) runs(to []int64, n, width int) []int64 {
	for len(to) < n && !c.failed {
		head := c.count(4 * mostValues)
		if head%2 == 1 {
			to = c.bits(to, min(head/2*8, n-len(to)), head/2*8, width)
			continue
		}
		v := int64(c.fixed((width + 7) / 8))
		for range min(head/2, n-len(to)) {
			to = append(to, v)
		}
	}
	return to
}

// deltas reads n numbers of DELTA_BINARY_PACKED. Narrow ones wrap at 32 bits.
func (c *cursor) deltas(to []int64, n int, narrow bool) []int64 {
	block, groups, total := c.count(mostValues), c.count(mostValues), c.count(n)
	c.failed = c.failed || total != n || groups == 0 || block < groups
	to = append(to, c.signed())[:min(n, 1)]
	for len(to) < n && !c.failed {
		least, start := c.signed(), len(to)
		for _, width := range c.take(groups) {
			if len(to) < n {
				to = c.bits(to, min(block/groups, n-len(to)), block/groups, int(width))
			}
		}
		for i := start; i < len(to); i++ {
			to[i] += to[i-1] + least
			if narrow {
				to[i] = int64(int32(to[i]))
			}
		}
	}
	return to
}

// deltaTexts reads texts after their lengths. If shared, each starts with part of the one before.
func (c *cursor) deltaTexts(to []int64, n int, shared bool) values {
	var prefixes []int64
	if shared {
		prefixes = c.deltas(nil, n, true)
	}
	v := values{numbers: c.deltas(to, n, true)}
	var text []byte
	for i, room := 0, largestPage; i < n && !c.failed; i++ {
		before := text
		text = c.take(int(v.numbers[i]))
		if shared {
			room -= int(prefixes[i])
			c.failed = c.failed || room < 0 || uint64(prefixes[i]) > uint64(len(before))
			if !c.failed {
				text = slices.Concat(before[:prefixes[i]], text)
			}
		}
		v.numbers[i] = int64(i)
		v.texts = append(v.texts, text)
	}
	return v
}

// plain reads n values as they are stored. An INT96 time becomes milliseconds, and a float text.
func (c *cursor) plain(to []int64, n int, kind format.Type) values {
	const julianDayOf1970 = 2440588
	v := values{numbers: to}
	for i := 0; i < n && !c.failed; i++ {
		number := int64(i)
		switch kind {
		case format.Int32:
			number = int64(int32(c.fixed(4)))
		case format.Int64:
			number = int64(c.fixed(8))
		case format.Int96:
			number = (int64(c.fixed(8)) + 5e5) / 1e6
			number += (int64(c.fixed(4)) - julianDayOf1970) * int64(events.Day)
		case format.Float:
			v.texts = append(v.texts, strconv.AppendFloat(nil, float64(math.Float32frombits(uint32(c.fixed(4)))), 'g', 17, 64))
		case format.Double:
			v.texts = append(v.texts, strconv.AppendFloat(nil, math.Float64frombits(c.fixed(8)), 'g', 17, 64))
		default:
			v.texts = append(v.texts, c.take(int(c.fixed(4))))
		}
		v.numbers = append(v.numbers, number)
	}
	return v
}

package logfile

import (
	"cmp"
	"encoding/binary"
	"io"
	"slices"
	"strconv"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"retime/internal/field/events"
	"retime/timing"
)

// parquet-go decodes the metadata. Its page reader allocates whatever a file claims, so pages are read here.
const (
	parquetMark   = "PAR1"
	largestPage   = 128 << 20
	largestFooter = 16 << 20
	mostValues    = largestPage / 8 // in a page
)

func unsound() error {
	return damaged(timing.Problem("its Parquet structure is unsound, or has a part over the limit of %d MiB", largestPage>>20))
}

func (s *source) parquet(file *io.SectionReader) error {
	meta, err := parquetFooter(file)
	if err != nil {
		return err
	}
	leaves := slices.DeleteFunc(meta.Schema, func(e format.SchemaElement) bool { return e.NumChildren.V > 0 })
	names := make([]string, len(leaves))
	for i, leaf := range leaves {
		names[i] = leaf.Name
	}
	l, complete := layoutOf(names)
	if !complete {
		return noColumns()
	}
	s.doubtColumns(l, names)
	for _, group := range meta.RowGroups {
		if len(group.Columns) != len(leaves) || group.NumRows < 0 || group.NumRows > events.MaxEvents {
			return unsound()
		}
		var columns [ofNothing]*column
		for r, i := range l[:ofDate] {
			if i < 0 {
				continue
			}
			columns[r], err = openColumn(file, &leaves[i], &group.Columns[i].MetaData)
			if err != nil {
				return err
			}
		}
		if err := s.rowGroup(columns, group.NumRows); err != nil {
			return err
		}
	}
	if int64(s.rows) != meta.NumRows {
		return unsound()
	}
	return nil
}

func parquetFooter(file *io.SectionReader) (*format.FileMetaData, error) {
	var tail [8]byte
	_, err := file.ReadAt(tail[:], file.Size()-int64(len(tail)))
	size := int64(binary.LittleEndian.Uint32(tail[:]))
	if err != nil || string(tail[4:]) != parquetMark || size > min(largestFooter, file.Size()) {
		return nil, unsound()
	}
	footer := make([]byte, size)
	if _, err := file.ReadAt(footer, file.Size()-size-int64(len(tail))); err != nil {
		return nil, unsound()
	}
	meta := &format.FileMetaData{}
	if decodeThrift(footer, meta) == 0 {
		return nil, unsound()
	}
	return meta, nil
}

// decodeThrift decodes the structure at the start of data, and returns its size, or 0.
func decodeThrift(data []byte, into any) (size int) {
	defer func() {
		if recover() != nil { // the decoder trusts its input
			size = 0
		}
	}()
	screen := thriftScreen{cursor: cursor{data: data}}
	screen.skip(thrift.STRUCT, 0)
	size = len(data) - len(screen.data)
	if screen.failed || thrift.Unmarshal(&thrift.CompactProtocol{}, data[:size], into) != nil {
		return 0
	}
	return size
}

// thriftScreen walks Thrift's compact form, to see that what it claims is really there.
type thriftScreen struct {
	cursor
	structures int
}

func (t *thriftScreen) skip(kind thrift.Type, depth int) {
	const deepest, mostStructures, longList = 16, 1 << 19, 15
	t.failed = t.failed || depth > deepest || t.structures > mostStructures
	switch kind {
	case thrift.TRUE, thrift.FALSE, thrift.I8:
		t.take(1)
	case thrift.I16, thrift.I32, thrift.I64:
		t.varint()
	case thrift.DOUBLE:
		t.take(8)
	case thrift.BINARY:
		t.take(t.count(largestFooter))
	case thrift.LIST, thrift.SET:
		head := t.fixed(1)
		n := int(head >> 4)
		if n == longList {
			n = t.count(mostStructures)
		}
		for ; n > 0 && !t.failed; n-- {
			t.skip(thrift.Type(head%16), depth+1)
		}
	case thrift.STRUCT:
		t.structures++
		for head := t.fixed(1); head != 0 && !t.failed; head = t.fixed(1) {
			if head>>4 == 0 {
				t.varint() // the field's number
			}
			if field := thrift.Type(head % 16); field != thrift.TRUE && field != thrift.FALSE {
				t.skip(field, depth+1)
			}
		}
	default:
		t.failed = true
	}
}

// ticksPerMillisecond gives the unit of a column of timestamps, or 0 for plain numbers or text.
// It is not ok for numbers that mean something else, such as decimals or times of day.
func ticksPerMillisecond(e *format.SchemaElement) (ticks int64, zoned, ok bool) {
	switch logical := e.LogicalType.Value.(type) {
	case *format.TimestampType:
		if unit := logical.Unit.Value; unit != nil {
			ticks = map[int16]int64{1: 1, 2: 1e3, 3: 1e6}[unit.FieldID()]
		}
		return ticks, logical.IsAdjustedToUTC, ticks > 0
	case *format.TimeType:
		return 0, false, false
	}
	switch old := e.ConvertedType.V; {
	case e.Type.V == format.Int96, old == deprecated.TimestampMillis:
		return 1, false, true
	case old == deprecated.TimestampMicros:
		return 1e3, false, true
	case old == deprecated.Decimal:
		return 0, false, e.Scale.V == 0 && e.Type.V != format.ByteArray
	default:
		return 0, false, old != deprecated.Date && old != deprecated.TimeMillis && old != deprecated.TimeMicros
	}
}

func (s *source) rowGroup(columns [ofNothing]*column, rows int64) error {
	s.zoned = s.zoned || columns[ofTime].zoned
	ids := map[int64]*events.Recorder{}
	for rows > 0 {
		n := int(min(rows, mostValues))
		for _, c := range columns {
			if c == nil {
				continue
			}
			if err := cmp.Or(s.ctx.Err(), c.fill()); err != nil {
				return err
			}
			n = min(n, len(c.page.numbers)-c.next)
		}
		for range n {
			row := s.rows + 1
			if err := s.parquetRow(&columns, ids); err != nil {
				return timing.Problem("row %d: %w", row, err)
			}
		}
		rows -= int64(n)
	}
	return nil
}

func (s *source) parquetRow(columns *[ofNothing]*column, ids map[int64]*events.Recorder) error {
	var t events.Time
	var errTime, errNumber error
	if c := columns[ofTime]; c.ticks > 0 {
		t = events.Time((c.number() + c.ticks/2) / c.ticks)
	} else {
		t, errTime = s.parse(c.text())
	}
	code, errCode := columns[ofCode].integer()
	parameter, errParameter := columns[ofParameter].integer()
	number := unnumbered
	if c := columns[ofNumber]; c != nil {
		number, errNumber = c.integer()
	}
	signal, errSignal := s.parquetSignal(columns[ofSignal], ids)
	if err := cmp.Or(errTime, errCode, errParameter, errNumber, errSignal); err != nil {
		return err
	}
	return s.add(signal, t, code, parameter, number)
}

func (s *source) parquetSignal(c *column, ids map[int64]*events.Recorder) (signal *events.Recorder, err error) {
	switch {
	case c == nil:
		return s.ownSignal()
	case c.page.texts != nil:
		return s.signal(c.text())
	}
	id := c.number()
	signal = ids[id]
	if signal == nil {
		signal, err = s.signal(strconv.AppendInt(nil, id, 10))
		ids[id] = signal
	}
	return signal, err
}

package logfile

import (
	"bytes"
	"compress/gzip"
	"hash/crc32"
	"io"
	"slices"
	"strconv"
	"sync"

	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/format"

	"retime/timing"
)

// column reads one column of a row group, a page at a time.
type column struct {
	file             *io.SectionReader
	schema           *format.SchemaElement
	codec            format.CompressionCodec
	offset           int64
	ticks            int64
	zoned            bool
	dictionary, page values
	next             int
	packed, unpacked []byte
}

// values are numbers or, if there are texts, places among them.
type values struct {
	numbers []int64
	texts   [][]byte
}

func openColumn(file *io.SectionReader, schema *format.SchemaElement, chunk *format.ColumnMetaData) (*column, error) {
	c := &column{file: file, schema: schema, codec: chunk.Codec, offset: chunk.DataPageOffset}
	if chunk.DictionaryPageOffset > 0 && (chunk.DictionaryPageOffset < c.offset || c.offset == 0) {
		c.offset = chunk.DictionaryPageOffset
	}
	var ok bool
	c.ticks, c.zoned, ok = ticksPerMillisecond(schema)
	kind := schema.Type.V
	if !ok || kind == format.Boolean || kind == format.FixedLenByteArray || c.ticks > 0 && kind != format.Int64 && kind != format.Int96 ||
		len(chunk.PathInSchema) != 1 || schema.RepetitionType.V == format.Repeated {
		return nil, c.unknownKind()
	}
	return c, nil
}

func (c *column) unknownKind() error {
	return timing.Problem("the column %q is of a kind that is not read", c.schema.Name)
}

func (c *column) number() int64 {
	c.next++
	return c.page.numbers[c.next-1]
}

func (c *column) text() []byte {
	if c.page.texts == nil {
		return strconv.AppendInt(nil, c.number(), 10)
	}
	return bytes.TrimSpace(c.page.texts[c.number()])
}

func (c *column) integer() (int, error) {
	if c.page.texts == nil {
		return int(c.number()), nil
	}
	return integer(c.text())
}

// fill reads pages until there is a value to take.
func (c *column) fill() error {
	for c.next == len(c.page.numbers) {
		var header format.PageHeader
		size := 0
		for room := 1 << 8; size == 0 && room <= longestLine; room *= 16 {
			c.packed = slices.Grow(c.packed[:0], room)[:room]
			n, _ := c.file.ReadAt(c.packed, c.offset) // a short read fails to decode
			size = decodeThrift(c.packed[:n], &header)
		}
		length := int64(header.CompressedPageSize)
		if size == 0 || length < 0 || length > min(largestPage, c.file.Size()) {
			return unsound()
		}
		c.packed = slices.Grow(c.packed[:0], int(length))[:length]
		if _, err := c.file.ReadAt(c.packed, c.offset+int64(size)); err != nil {
			return unsound()
		}
		c.offset += int64(size) + length
		if header.CRC != 0 && uint32(header.CRC) != crc32.ChecksumIEEE(c.packed) {
			return unsound()
		}
		if err := c.readPage(&header); err != nil {
			return err
		}
	}
	return nil
}

func (c *column) readPage(header *format.PageHeader) error {
	in, size := &cursor{data: c.packed}, int(header.UncompressedPageSize)
	v1, v2 := header.DataPageHeader.V, header.DataPageHeaderV2.V
	n, encoding, nulls := v1.NumValues, v1.Encoding, false
	compressed := true
	switch header.Type {
	case format.DictionaryPage:
		n = header.DictionaryPageHeader.V.NumValues
	case format.DataPageV2:
		n, encoding, nulls = v2.NumValues, v2.Encoding, v2.NumNulls > 0
		size -= len(in.take(int(v2.DefinitionLevelsByteLength) + int(v2.RepetitionLevelsByteLength)))
		compressed = !v2.IsCompressed.Valid || v2.IsCompressed.V
	}
	if n < 0 || n > mostValues || size < 0 || size > largestPage {
		return unsound()
	}
	if compressed && c.codec != format.Uncompressed && size > 0 {
		if err := c.unpack(in.data, size); err != nil {
			return err
		}
		in.data = c.unpacked
	}
	if header.Type == format.DataPage && c.schema.RepetitionType.V == format.Optional {
		levels := &cursor{data: in.take(int(in.fixed(4)))}
		c.page.numbers = levels.runs(c.page.numbers[:0], int(n), 1)
		nulls = slices.Contains(c.page.numbers, 0)
		in.failed = in.failed || levels.failed
	}
	switch {
	case nulls:
		return timing.Problem("the column %q has empty values", c.schema.Name)
	case header.Type == format.DictionaryPage:
		in.data = bytes.Clone(in.data)
		c.dictionary = in.plain(nil, int(n), c.schema.Type.V)
	case !c.decode(in, int(n), encoding):
		return c.unknownKind()
	}
	if in.failed {
		return unsound()
	}
	return nil
}

// decode fills the page, and reports whether the encoding is known.
func (c *column) decode(in *cursor, n int, encoding format.Encoding) bool {
	numbers, kind := c.page.numbers[:0], c.schema.Type.V
	c.next = 0
	switch encoding {
	case format.Plain:
		c.page = in.plain(numbers, n, kind)
	case format.PlainDictionary, format.RLEDictionary: //nolint:staticcheck // old files have the first
		c.page = values{in.runs(numbers, n, int(in.fixed(1))), c.dictionary.texts}
		for i, entry := range c.page.numbers {
			if uint64(entry) >= uint64(len(c.dictionary.numbers)) {
				in.failed = true
				break
			}
			c.page.numbers[i] = c.dictionary.numbers[entry]
		}
	case format.DeltaBinaryPacked:
		c.page = values{numbers: in.deltas(numbers, n, kind == format.Int32)}
	case format.DeltaLengthByteArray, format.DeltaByteArray:
		c.page = in.deltaTexts(numbers, n, encoding == format.DeltaByteArray)
	default:
		return false
	}
	return true
}

// unpack decompresses a page, never to more than the size that its header gives.
func (c *column) unpack(data []byte, size int) (err error) {
	c.unpacked = slices.Grow(c.unpacked[:0], size)[:size]
	got := 0
	switch c.codec {
	case format.Snappy:
		got, err = snappy.DecodedLen(data)
		if got == size {
			_, err = snappy.Decode(c.unpacked, data)
		}
	case format.Gzip:
		var in io.Reader
		in, err = gzip.NewReader(bytes.NewReader(data))
		if err == nil {
			got, err = io.ReadFull(in, c.unpacked)
		}
	case format.Zstd:
		var decoder *zstd.Decoder
		decoder, err = zstdDecoder()
		if err == nil {
			c.unpacked, err = decoder.DecodeAll(data, c.unpacked[:0])
			got = len(c.unpacked)
		}
	default:
		return timing.Problem("Parquet compressed with %s is not read; use snappy, gzip or zstd", c.codec.String())
	}
	if err != nil || got != size {
		return unsound()
	}
	return nil
}

var zstdDecoder = sync.OnceValues(func() (*zstd.Decoder, error) {
	return zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(largestPage))
})

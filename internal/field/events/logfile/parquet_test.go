package logfile

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"retime/internal/testenv"
)

func TestParquetEqualsCSV(t *testing.T) {
	var both [][]string
	for _, name := range []string{"events.parquet", "events.csv.gz"} {
		log, _, err := Read(t.Context(), []string{testenv.Corpus(t, "data/events/oregon/"+name)}, Options{})
		if err != nil {
			t.Fatal(err)
		}
		read := 0
		for _, signal := range log.Signals() {
			read += signal.Read()
		}
		if read != 246_395 {
			t.Errorf("%s: %d events", name, read)
		}
		both = append(both, listed(log))
	}
	if !slices.Equal(both[0], both[1]) {
		t.Errorf("%d and %d events, which differ", len(both[0]), len(both[1]))
	}
}

func written[T any](t testing.TB, rows []T, options ...parquet.WriterOption) string {
	var b bytes.Buffer
	if err := parquet.Write(&b, rows, options...); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

// parquetFiles writes the two events, some times over, in several types and encodings.
func parquetFiles(t testing.TB, times int, options ...parquet.WriterOption) []string {
	type nanoseconds struct {
		Time      int64   `parquet:"TimeStamp,timestamp(nanosecond),delta"`
		DeviceID  string  `parquet:"DeviceId,dict"`
		EventID   int16   `parquet:"EventId,optional"`
		Parameter float64 `parquet:"Parameter"`
	}
	type milliseconds struct {
		Time      int64 `parquet:"TimeStamp,timestamp(millisecond),optional"`
		DeviceID  string
		EventID   int32 `parquet:"EventId,delta"`
		Parameter uint8 `parquet:"Parameter,dict"`
	}
	type text struct {
		Time                         string `parquet:"TimeStamp,delta"`
		DeviceID, EventID, Parameter int64
	}
	type spark struct {
		Time                         deprecated.Int96
		DeviceID, EventID, Parameter int32
	}
	julian := func(ns uint64) deprecated.Int96 { return deprecated.Int96{uint32(ns), uint32(ns >> 32), 2460444} }
	return []string{
		written(t, slices.Repeat([]nanoseconds{{1715612402100e6, "007", 82, 3}, {1715612404000e6, "7", 1, 12}}, times), options...),
		written(t, slices.Repeat([]milliseconds{{1715612402100, "7", 82, 3}, {1715612404000, "7.0", 1, 12}}, times), options...),
		written(t, slices.Repeat([]text{{"2024-05-13 15:00:02.1", 7, 82, 3}, {"2024-05-13 15:00:04", 7, 1, 12}}, times), options...),
		written(t, slices.Repeat([]spark{{julian(54002.1e9), 7, 82, 3}, {julian(54004e9), 7, 1, 12}}, times), options...),
	}
}

func TestParquetKinds(t *testing.T) {
	const times = 700
	for _, codec := range []parquet.WriterOption{
		parquet.Compression(&parquet.Uncompressed), parquet.Compression(&parquet.Snappy), parquet.Compression(&parquet.Gzip), parquet.Compression(&parquet.Zstd),
	} {
		for version := 1; version <= 2; version++ {
			for i, file := range parquetFiles(t, times, codec, parquet.DataPageVersion(version), parquet.PageBufferSize(999), parquet.MaxRowsPerRowGroup(901)) {
				if got, _, err := readText(t, file, Options{}); !slices.Equal(got, slices.Repeat(twoEvents, times)) {
					t.Errorf("file %d, version %d: %d events, %v", i, version, len(got), err)
				}
			}
		}
	}
}

func TestParquetRefusals(t *testing.T) {
	type row struct {
		Time, Code int64
		Parameter  *int64
	}
	for version := 1; version <= 2; version++ {
		file := written(t, []row{{17156124021, 82, nil}}, parquet.DataPageVersion(version))
		for content, want := range map[string]string{file: "empty values", file[:len(file)-9]: "cut short"} {
			if _, _, err := readText(t, content, Options{}); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%v, want %q", err, want)
			}
		}
	}
}

func FuzzParquet(f *testing.F) {
	fuzz(f, parquetMark, append(parquetFiles(f, 3), parquetFiles(f, 3, parquet.DataPageVersion(1), parquet.Compression(&parquet.Snappy))...)...)
}

// FuzzParquetPage reaches the encodings, which a page's checksum keeps from FuzzParquet.
func FuzzParquetPage(f *testing.F) {
	for encoding := range uint8(9) {
		f.Add([]byte("\x80\x01\x04\x02\x02\x02\x00\x00\x00\x00abc"), uint16(2), encoding, uint8(format.ByteArray))
	}
	f.Fuzz(func(t *testing.T, data []byte, n uint16, encoding, kind uint8) {
		c, in := column{schema: &format.SchemaElement{}, dictionary: values{numbers: []int64{1, 2}}}, &cursor{data: data}
		c.schema.Type.V = format.Type(kind)
		if !c.decode(in, int(n), format.Encoding(encoding)) || in.failed {
			return
		}
		for range n {
			c.text()
		}
		if c.next != len(c.page.numbers) {
			t.Errorf("%d values, not %d", len(c.page.numbers), n)
		}
	})
}

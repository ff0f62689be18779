package regmap

import (
	"slices"
	"strings"
	"testing"

	"retime/configs"
	"retime/controller/internal/mib"
)

const sample = `version: 1
base: 40001
word_order: low_first
constants: {maxPhases: 4, maxPatterns: 1, patternSplitNumber: 1}
objects:
  patternCycleTime: {address: 40011, rows: 1, words: 2, scale: 1000}
  splitTime: {address: 40101, rows: 1, columns: 4, column_step: 10, scale: 1000, signed: true}
  phaseYellowChange: {address: 40102, rows: 4, row_step: 10, scale: 2, min: 6}
  coordPatternStatus: {address: 30005, table: input}
`

func TestPlacesAndScales(t *testing.T) {
	m, err := Parse("sample", []byte(sample))
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		key   mib.Key
		value int
		at    Register
		words []uint16
	}{
		{mib.At(mib.Cycle, 1), 90, Register{Address: 10}, []uint16{0x5F90, 0x0001}}, // 90,000 ms
		{mib.At(mib.SplitTime, 1, 3), 32, Register{Address: 120}, []uint16{32000}},
		{mib.At(mib.Yellow, 2), 35, Register{Address: 111}, []uint16{7}}, // in half seconds
		{mib.At(mib.PatternStatus), 3, Register{Input: true, Address: 4}, []uint16{3}},
	} {
		at, _ := m.Locate(c.key)
		words, err := m.Encode(c.key, mib.Int(c.value))
		back, _ := m.Decode(c.key, c.words)
		if err != nil || at != c.at || !slices.Equal(words, c.words) || back != mib.Int(c.value) {
			t.Errorf("%s is %v at %v and reads back as %v; %v", c.key, words, at, back, err)
		}
	}
	for key, value := range map[mib.Key]int{mib.At(mib.SplitTime, 1, 1): 33, mib.At(mib.Yellow, 1): 37, mib.At(mib.Yellow, 2): 25, mib.At(mib.Yellow, 5): 40} {
		if words, err := m.Encode(key, mib.Int(value)); err == nil {
			t.Errorf("%s of %d became %v", key, value, words)
		}
	}
	if v, err := m.Decode(mib.At(mib.SplitTime, 1, 1), []uint16{20500}); err == nil {
		t.Errorf("20.5 s read as %v", v)
	}
}

func TestFaultyMapsNameThePlace(t *testing.T) {
	for _, c := range [][3]string{
		{"base: 40001\n", "", "m:1: base: must be"},
		{"version: 1", "version: 0", "m:1: version"},
		{"version: 1", "version: 2\nbits: 4", "m: the register map has format version 2, newer"},
		{"low_first", "little", "m:3: word_order"},
		{"word_order", "wordorder", "m:3: unknown key wordorder; the keys here are version, name, base, word_order,"},
		{"40102", "40111", "m:7: objects.splitTime: overlaps objects.phaseYellowChange"},
		{"40011", "11", "m:6: objects.patternCycleTime: lies outside"},
		{"scale: 2,", "scale: 2.5,", "m:8: 2.5 is not a whole number"},
		{"40011", "040011", "m:6: 040011 is not a whole number"},
		{"scale: 2,", "scale: two,", "m:8: the value `two` is of the wrong kind"},
		{"rows: 4, ", "", "m:8: objects.phaseYellowChange: rows must be"},
		{"phaseYellowChange", "yellow", "m:8: objects.yellow: is not an object that a map can hold; did you mean phaseYellowChange"},
		{"words: 2", "word: 2", "m:6: unknown key word; the keys here are address, table,"},
		{"  coordPatternStatus", "---\n  coordPatternStatus", "m:9: a register map is one YAML document"},
		{"maxPhases: 4, ", "", "maxPhases is missing"},
		{sample, "", "empty"},
	} {
		if _, err := Parse("m", []byte(strings.Replace(sample, c[0], c[1], 1))); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("error is %v, want %s", err, c[2])
		}
	}
}

// This is the usual example: 01 03 00 00 00 0A C5 CD.
func TestCRC(t *testing.T) {
	if got := CRC([]byte{1, 3, 0, 0, 0, 10}); got != 0xCDC5 {
		t.Errorf("CRC is %04X", got)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(sample), uint16(7))
	f.Add(configs.RegisterMap("plc"), uint16(40000))
	f.Fuzz(func(t *testing.T, data []byte, word uint16) {
		m, err := Parse("m", data)
		if err != nil {
			return
		}
		for _, owner := range m.owners {
			_, count := m.Locate(owner.Key)
			if count == 0 {
				continue
			}
			words := slices.Repeat([]uint16{word}, count)
			if value, err := m.Decode(owner.Key, words); err == nil {
				if again, err := m.Encode(owner.Key, value); err == nil && !slices.Equal(again, words) {
					t.Fatalf("%s: %v became %v", owner.Key, words, again)
				}
			}
		}
	})
}

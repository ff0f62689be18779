// Package regmap places a controller's objects in Modbus registers, for both the client
// and the simulator.
package regmap

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"

	"go.yaml.in/yaml/v3"

	"retime/configs"
	"retime/controller/internal/mib"
	"retime/internal/rule/term"
	"retime/timing"
)

// Limits of the protocol on the registers in one request.
const (
	MaxRead  = 125
	MaxWrite = 123
)

const maxFileSize = 1 << 20

// Map is a checked register map. Its addresses are those on the wire.
type Map struct {
	Version       int               `yaml:"version"`
	Name          string            `yaml:"name"`
	Base          *int              `yaml:"base"`
	WordOrder     string            `yaml:"word_order"`
	WriteFunction string            `yaml:"write_function"`
	ReadBatch     int               `yaml:"read_batch"`
	WriteBatch    int               `yaml:"write_batch"`
	Identity      *Identity         `yaml:"identity"`
	Commit        *Commit           `yaml:"commit"`
	Constants     map[string]int64  `yaml:"constants"`
	Objects       map[string]*Field `yaml:"objects"`

	owners map[Register]Owner
}

// Sealed is a Map with nothing exported, for the public packages to hand out.
type Sealed struct{ m *Map }

// Seal hides a map's content.
func Seal(m *Map) *Sealed { return &Sealed{m} }

// Open is the inverse of Seal. No map at all is the default one.
func (s *Sealed) Open() *Map {
	if s == nil || s.m == nil {
		return defaultMap()
	}
	return s.m
}

var defaultMap = sync.OnceValue(func() *Map {
	m, err := Parse("default", configs.RegisterMap("default"))
	if err != nil {
		panic(err) // it is embedded, and tested
	}
	return m
})

// Identity is registers that must hold certain values, lest the map be used on another device.
type Identity struct {
	Address int      `yaml:"address"`
	Values  []uint16 `yaml:"values"`
}

// Commit places the registers of the commit protocol.
type Commit struct {
	Request  int `yaml:"request"`
	Result   int `yaml:"result"`
	Staging  int `yaml:"staging"`
	Capacity int `yaml:"capacity"`
}

// Field places one object.
type Field struct {
	Address    *int   `yaml:"address"`
	Table      string `yaml:"table"`
	Rows       int    `yaml:"rows"`
	Columns    int    `yaml:"columns"`
	RowStep    int    `yaml:"row_step"`
	ColumnStep int    `yaml:"column_step"`
	Words      int    `yaml:"words"`
	Scale      int64  `yaml:"scale"`
	Signed     bool   `yaml:"signed"`
	Min        *int64 `yaml:"min"`
	Max        *int64 `yaml:"max"`
}

// Register is an address in the holding or the input table.
type Register struct {
	Input   bool
	Address int
}

// Owner is the value of which a register is a word. Key is zero for the map's own registers.
type Owner struct {
	Key  mib.Key
	Word int
	name string
}

// problem is an error at a path of keys.
type problem struct {
	path []string
	text timing.Phrase
}

func (p *problem) Error() string { return p.Phrase().String() }

// Phrase lets the error be translated.
func (p *problem) Phrase() timing.Phrase {
	return timing.Say("%s: %s", strings.Join(p.path, "."), p.text)
}

func bad(path, format string, args ...any) error {
	return &problem{strings.Split(path, "."), timing.Say(format, args...)}
}

var (
	lineOfError  = regexp.MustCompile(`^line (\d+): `)
	unknownField = regexp.MustCompile(`field (\S+) not found in type regmap\.(\S+)`)
	wrongType    = regexp.MustCompile(`cannot unmarshal \S+ (.*?) ?into \S+`)
)

// Parse reads a map. Errors start with name and line.
func Parse(name string, data []byte) (*Map, error) {
	if len(data) > maxFileSize {
		return nil, timing.Problem("%s: a register map may have at most 1 MiB", name)
	}
	// A newer map is told as such, before the keys that this version does not know.
	var header struct{ Version int }
	if yaml.Unmarshal(data, &header) == nil && header.Version > 1 {
		return nil, timing.Problem("%s: the register map has format version %d, newer than the version 1 that this retime reads; update retime", name, header.Version)
	}
	var m Map
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	decoder.KnownFields(true)
	if err := decoder.Decode(&m); errors.Is(err, io.EOF) {
		return nil, timing.Problem("%s: the register map is empty", name)
	} else if err != nil {
		return nil, yamlError(name, err)
	}
	var next yaml.Node
	if err := decoder.Decode(&next); !errors.Is(err, io.EOF) {
		return nil, timing.Problem("%s:%d: a register map is one YAML document, and a second starts here", name, max(next.Line, 1))
	}
	var root yaml.Node
	_ = yaml.Unmarshal(data, &root) // it has just been read
	if n := fraction(&root); n != nil {
		return nil, timing.Problem("%s:%d: %s is not a whole number without leading zeros", name, n.Line, n.Value)
	}
	var p *problem
	if err := m.check(); errors.As(err, &p) {
		return nil, fmt.Errorf("%s:%d: %w", name, lineOf(root.Content[0], p.path), err)
	}
	return &m, nil
}

// yamlError words the decoder's first complaint for people who do not know our types.
func yamlError(name string, err error) error {
	text := strings.TrimPrefix(err.Error(), "yaml: ")
	wrong, wellFormed := errors.AsType[*yaml.TypeError](err)
	if wellFormed {
		text = wrong.Errors[0]
	}
	if line := lineOfError.FindStringSubmatch(text); line != nil {
		name, text = name+":"+line[1], text[len(line[0]):]
	}
	if field := unknownField.FindStringSubmatch(text); field != nil {
		return timing.Problem("%s: unknown key %s; the keys here are %s", name, field[1], keysOf(field[2]))
	}
	if value := wrongType.FindStringSubmatch(text); value != nil {
		return timing.Problem("%s: the value %s is of the wrong kind; numbers take no quotes", name, value[1])
	}
	if wellFormed {
		return timing.Problem("%s: %s", name, term.Library(text))
	}
	return timing.Problem("%s: not valid YAML: %s", name, term.Library(text))
}

func keysOf(typeName string) string {
	var keys []string
	for _, t := range []reflect.Type{reflect.TypeFor[Map](), reflect.TypeFor[Identity](), reflect.TypeFor[Commit](), reflect.TypeFor[Field]()} {
		for field := range t.Fields() {
			if t.Name() == typeName && field.IsExported() {
				keys = append(keys, field.Tag.Get("yaml"))
			}
		}
	}
	return strings.Join(keys, ", ")
}

// namesLike suggests the objects that a name may have meant.
func namesLike(name string) timing.Phrase {
	var names []string
	for _, o := range mib.Objects {
		if o.Name != name && len(name) > 3 && strings.Contains(strings.ToLower(o.Name), strings.ToLower(name)) {
			names = append(names, o.Name)
		}
	}
	if len(names) == 0 {
		return timing.Say("docs/register-maps.md lists them")
	}
	choice := timing.Say("%s", names[0])
	for _, other := range names[1:min(len(names), 3)] {
		choice = timing.Say("%s or %s", choice, other)
	}
	return timing.Say("did you mean %s?", choice)
}

var octal = regexp.MustCompile(`^0\d`)

// fraction finds a number that the decoder would silently cut short, or take for octal.
func fraction(n *yaml.Node) *yaml.Node {
	if n.Tag == "!!float" || n.Tag == "!!int" && octal.MatchString(n.Value) {
		return n
	}
	for i, child := range n.Content {
		if i > 0 && n.Content[i-1].Value == "name" {
			continue
		}
		if found := fraction(child); found != nil {
			return found
		}
	}
	return nil
}

func lineOf(n *yaml.Node, path []string) int {
	for i := 0; len(path) > 0 && i+1 < len(n.Content); i += 2 {
		if n.Content[i].Value == path[0] {
			return lineOf(n.Content[i+1], path[1:])
		}
	}
	return n.Line
}

func (m *Map) check() error {
	m.WordOrder, m.WriteFunction = cmp.Or(m.WordOrder, "high_first"), cmp.Or(m.WriteFunction, "16")
	m.ReadBatch, m.WriteBatch = cmp.Or(m.ReadBatch, MaxRead), cmp.Or(m.WriteBatch, MaxWrite)
	switch {
	case m.Version != 1:
		return bad("version", "must be 1")
	case m.Base == nil || !slices.Contains([]int{0, 1, 40001, 400001}, *m.Base):
		return bad("base", "must be 0, 1, 40001 or 400001: the number that the manual gives to the first holding register")
	case m.WordOrder != "high_first" && m.WordOrder != "low_first":
		return bad("word_order", "must be high_first or low_first")
	case !slices.Contains([]string{"6", "16", "auto"}, m.WriteFunction):
		return bad("write_function", "must be 6, 16 or auto")
	case m.ReadBatch < 1 || m.ReadBatch > MaxRead:
		return bad("read_batch", "must be from 1 to %d", MaxRead)
	case m.WriteBatch < 1 || m.WriteBatch > MaxWrite:
		return bad("write_batch", "must be from 1 to %d", MaxWrite)
	}
	m.owners = map[Register]Owner{}
	if err := m.claimOwnRegisters(); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(m.Constants)) {
		if o := mib.Find(name); o == nil || o.Syntax != mib.Integer || m.Objects[name] != nil || m.Constants[name] < o.Min || m.Constants[name] > o.Max {
			return bad("constants."+name, "must be a numeric NTCIP object that has no register, with a value in its range")
		}
	}
	for _, name := range slices.Sorted(maps.Keys(m.Objects)) {
		if err := m.checkField(name, m.Objects[name]); err != nil {
			return err
		}
	}
	for _, name := range []string{mib.MaxPhases, mib.MaxPatterns, mib.PatternSplit, mib.Cycle, mib.SplitTime} {
		if _, constant := m.Constants[name]; !constant && m.Objects[name] == nil {
			return bad("objects", "%s is missing, here or under constants", name)
		}
	}
	return nil
}

func (m *Map) claimOwnRegisters() error {
	claim := func(path string, address *int, count int) error {
		*address -= *m.Base
		return m.claim(path, Register{Address: *address}, count, mib.Key{})
	}
	if id := m.Identity; id != nil {
		if len(id.Values) == 0 {
			return bad("identity", "needs values")
		}
		if err := claim("identity", &id.Address, len(id.Values)); err != nil {
			return err
		}
	}
	c := m.Commit
	if c == nil {
		return nil
	}
	if c.Capacity < 1 || c.Capacity > 1<<15 {
		return bad("commit.capacity", "must be from 1 to 32768")
	}
	return cmp.Or(claim("commit.request", &c.Request, 3), claim("commit.result", &c.Result, 2), claim("commit.staging", &c.Staging, 2*c.Capacity))
}

func (m *Map) claim(path string, first Register, words int, key mib.Key) error {
	if first.Address < 0 || first.Address > 1<<16-words {
		return bad(path, "lies outside the 65536 registers that count from base %d", *m.Base)
	}
	for word := range words {
		r := Register{first.Input, first.Address + word}
		if other, taken := m.owners[r]; taken {
			return bad(path, "overlaps %s", other.name)
		}
		m.owners[r] = Owner{key, word, path}
	}
	return nil
}

func (m *Map) checkField(name string, f *Field) error {
	path, o := "objects."+name, mib.Find(name)
	if o == nil || o.Syntax == mib.Text || name == mib.Transaction {
		return bad(path, "is not an object that a map can hold; %s", namesLike(name))
	}
	if f == nil || f.Address == nil {
		return bad(path, "needs an address")
	}
	f.Words = cmp.Or(f.Words, 1)
	f.ColumnStep = cmp.Or(f.ColumnStep, f.Words)
	f.RowStep = cmp.Or(f.RowStep, max(f.Columns, 1)*f.ColumnStep)
	if err := f.check(path, o); err != nil {
		return err
	}
	base := *m.Base
	if f.Table == "input" && base > 1 {
		base = (base-1)/4*3 + 1 // 30001 or 300001
	}
	f.Address = new(*f.Address - base)
	for row := min(f.Rows, 1); row <= f.Rows; row++ {
		for column := min(f.Columns, 1); column <= f.Columns; column++ {
			key := mib.At(name, row, column)
			if err := m.claim(path, f.register(key), f.Words, key); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *Field) check(path string, o *mib.Object) error {
	within := func(n int, has bool) bool { return has && n >= 1 && n <= 255 || !has && n == 0 }
	switch {
	case f.Table != "" && f.Table != "holding" && f.Table != "input":
		return bad(path, "table must be holding or input")
	case !within(f.Rows, o.Rows != ""):
		return bad(path, "rows must be from 1 to 255 in a table, and absent otherwise")
	case !within(f.Columns, o.Columns != ""):
		return bad(path, "columns must be from 1 to 255 in a table with two indexes, and absent otherwise")
	case f.Words < 1 || f.Words > 64 || f.Words > 2 && o.Syntax != mib.PhaseList:
		return bad(path, "words must be 1 or 2, or up to 64 for a list of phases")
	case f.RowStep < 1 || f.RowStep > 1<<16 || f.ColumnStep < 1 || f.ColumnStep > 1<<16:
		return bad(path, "row_step and column_step must be from 1 to 65536")
	case f.Scale < 0 || f.Scale > 1e6 || f.Scale > 0 && o.PerSecond == 0:
		return bad(path, "scale is for times only, and must be from 1 to 1000000 units in a second")
	case f.Min != nil && f.Max != nil && *f.Min > *f.Max:
		return bad(path, "min is above max")
	}
	return nil
}

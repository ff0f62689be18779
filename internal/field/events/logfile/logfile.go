// Package logfile reads controllers' event logs, recognised by content, and the table of their detectors.
package logfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"retime/internal/field/events"
	"retime/internal/format/files"
	"retime/internal/rule"
	"retime/timing"
)

// Options settle what the files leave open.
type Options struct {
	// Signal is the id for files that name none.
	Signal string
	// Dates is "dmy" or "mdy". If it is empty the month comes first, unless the dates show
	// otherwise. Controllers' own files always have the month first.
	Dates string
}

// Notes say what was read, left out and assumed.
type Notes struct {
	Files       []string
	Findings    []timing.Finding
	Assumptions []timing.Phrase
}

func (n *Notes) warn(rule string, message timing.Phrase) {
	n.Findings = append(n.Findings, timing.Finding{Severity: timing.Warning, Rule: rule, Message: message})
}

const (
	headSize = 4 << 10 // by which a format is recognised
	// Unpacked, a file may be this much larger than its events explain.
	spareBytes    = 8 << 20
	bytesPerEvent = 2 << 10
)

// noLog marks the fault of a file that holds no events, which a folder may well have.
type noLog struct{ error }

func (e noLog) Unwrap() error { return e.error }

// reader is one pass over all the files.
type reader struct {
	Notes
	ctx       context.Context
	options   Options
	log       *events.Log
	calendar  calendar
	visited   map[string]bool
	assumed   map[string]bool
	addresses map[string]string // of the controller behind each assumed id
	buffer    []byte
	piped     bool // something was read that cannot be read again
}

// Read reads files, and folders with all that is under them. Events are added in the files' order.
func Read(ctx context.Context, paths []string, o Options) (*events.Log, Notes, error) {
	if o.Dates != "" && o.Dates != "dmy" && o.Dates != "mdy" {
		return nil, Notes{}, timing.Problem("the order of dates is dmy or mdy, not %q", o.Dates)
	}
	r := newReader(ctx, o, o.Dates == "dmy")
	err := r.all(paths)
	if errors.Is(err, errDayFirst) && !r.piped {
		r = newReader(ctx, o, true)
		err = r.all(paths)
	}
	if err != nil {
		return nil, r.Notes, err
	}
	return r.log, r.Notes, nil
}

func newReader(ctx context.Context, o Options, dayFirst bool) *reader {
	return &reader{
		ctx: ctx, options: o, log: &events.Log{}, calendar: calendar{dayFirst: dayFirst, stated: o.Dates != ""},
		visited: map[string]bool{}, assumed: map[string]bool{}, addresses: map[string]string{},
	}
}

func (r *reader) all(paths []string) error {
	for _, path := range paths {
		if err := r.visit(path, true); err != nil {
			return err
		}
	}
	if len(r.Files) == 0 && len(r.Findings) > 0 {
		return timing.Problem("no event log was found; %s", r.Findings[0].Message)
	}
	if len(r.Files) == 0 {
		return timing.Problem("no event log was found")
	}
	if c := r.calendar; c.doubtful != "" && !c.stated && c.proof == "" {
		r.assume(timing.Say("the date %q is read as %s; --dates gives the other order", c.doubtful, c.readAs))
	}
	return nil
}

func (r *reader) assume(p timing.Phrase) {
	if text := p.String(); !r.assumed[text] {
		r.assumed[text] = true
		r.Assumptions = append(r.Assumptions, p)
	}
}

// visit reads a file or folder once, however many paths lead to it.
func (r *reader) visit(path string, named bool) error {
	if err := r.ctx.Err(); err != nil {
		return err
	}
	info, err := os.Stat(path)
	if err != nil {
		return placed(path, 0, err)
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		if r.visited[target] && (info.IsDir() || !named) {
			return nil
		}
		r.visited[target] = true
	}
	switch {
	case info.IsDir():
		return r.folder(path)
	case info.Mode().IsRegular() || named:
		r.piped = r.piped || !info.Mode().IsRegular()
		err = r.file(path, info.Size())
	default:
		err = placed(path, 0, unknownFormat())
	}
	if !named && errors.As(err, &noLog{}) {
		r.warn(rule.NotALog, timing.Say("left out: %v", err))
		return nil
	}
	return err
}

func (r *reader) folder(path string) error {
	entries, err := os.ReadDir(path)
	if err != nil {
		return placed(path, 0, err)
	}
	if len(entries) == 0 {
		r.warn(rule.NotALog, timing.Say("%s is an empty folder", path))
	}
	for _, entry := range entries {
		if err := r.visit(filepath.Join(path, entry.Name()), false); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) file(path string, size int64) error {
	file, err := os.Open(path)
	if err != nil {
		return placed(path, 0, err)
	}
	defer func() { _ = file.Close() }()
	return r.content(path, io.NewSectionReader(file, 0, size), file)
}

// content reads one file from its stream. Only Parquet needs the whole.
func (r *reader) content(path string, whole *io.SectionReader, stream io.Reader) error {
	s := newSource(r, path)
	err := s.read(whole, stream)
	if err == nil {
		s.line = 0
		err = s.check()
	}
	if err != nil {
		return placed(path, s.line, err)
	}
	r.Files = append(r.Files, path)
	return nil
}

func placed(path string, line int, err error) error {
	if ofPath := (*fs.PathError)(nil); errors.As(err, &ofPath) {
		err = ofPath.Err
	}
	if errors.Is(err, fs.ErrNotExist) {
		err = timing.Problem("there is no such file or folder")
	}
	if line > 0 {
		path += ":" + strconv.Itoa(line)
	}
	return timing.Problem("%s: %w", path, err)
}

func unknownFormat() error {
	return noLog{timing.Problem("this is not an event log in CSV, Parquet, MaxTime XML or Econolite's format")}
}

func damaged(err error) error { return timing.Problem("the file is damaged or cut short: %w", err) }

func (s *source) read(whole *io.SectionReader, stream io.Reader) error {
	in, head, err := peek(stream)
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case err != nil:
		return err
	case starts(parquetMark):
		return s.parquet(whole)
	case starts("\x1f\x8b"):
		stream, err = gzip.NewReader(in)
	case starts("x\x01"), starts("x\x5e"), starts("x\x9c"), starts("x\xda"):
		stream, err = zlib.NewReader(in)
	default:
		stream = in
	}
	if err != nil {
		return damaged(err)
	}
	in, head, err = peek(&guard{source: s, in: stream})
	if wide := files.WideEncoding(head); err == nil && wide != nil {
		in, head, err = peek(wide.NewDecoder().Reader(in))
	}
	switch {
	case err != nil:
		return err
	case starts("PK\x03\x04"), starts("\xd0\xcf\x11\xe0"):
		return noLog{timing.Problem("this is a workbook or a zip archive; a spreadsheet spoils a log, so give the original files, unzipped")}
	case starts(parquetMark):
		return unknownFormat()
	case isEconolite(head):
		return s.econolite(in)
	case bytes.HasPrefix(bytes.TrimLeft(head, byteOrderMark+" \t\r\n"), []byte("<")):
		return s.maxTime(in)
	}
	return s.csv(in)
}

func peek(stream io.Reader) (*bufio.Reader, []byte, error) {
	in := bufio.NewReaderSize(stream, headSize)
	head, err := in.Peek(headSize)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return in, head, err
}

// guard stops a stream that is cancelled, or that goes on and on without events.
type guard struct {
	source *source
	in     io.Reader
	bytes  int64
}

func (g *guard) Read(p []byte) (int, error) {
	if err := g.source.ctx.Err(); err != nil {
		return 0, err
	}
	if g.bytes > spareBytes+bytesPerEvent*int64(g.source.rows) {
		return 0, timing.Problem("the file holds over %d MiB of something other than events", spareBytes>>20)
	}
	n, err := g.in.Read(p)
	g.bytes += int64(n)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damaged(err)
	}
	return n, err
}

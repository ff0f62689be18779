package files

import (
	"bytes"
	"errors"
	"io/fs"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"retime/timing"
)

var rawLine = regexp.MustCompile(`[^\r\n]*(\r*\n|\r)|[^\r\n]+`)

// Like encodes an edited text as the file that it came from by [Text]. The lines that stay keep their bytes,
// and new ones take the file's encoding and line ends.
func Like(original []byte, text string) []byte {
	before, err := Text(original)
	if err != nil || len(original) == 0 {
		return []byte(text)
	}
	if before == text {
		return original
	}
	if wide := WideEncoding(original); wide != nil {
		narrow, _ := wide.NewDecoder().Bytes(original) // Text has just done so
		if data, err := wide.NewEncoder().Bytes(Like(narrow, text)); err == nil {
			return data
		}
		return []byte(text)
	}
	body := bytes.TrimPrefix(original, []byte(byteOrderMark))
	out := bytes.Clone(original[:len(original)-len(body)])
	kept, end := rawLines(body)
	windows := !utf8.Valid(body)
	for line := range strings.Lines(text) {
		if same := kept[line]; len(same) > 0 {
			out, kept[line] = append(out, same[0]...), same[1:]
			continue
		}
		line = strings.Replace(line, "\n", end, 1)
		if old, err := charmap.Windows1252.NewEncoder().String(line); windows && err == nil {
			line = old
		}
		out = append(out, line...)
	}
	if again, err := Text(out); err != nil || again != text {
		return []byte(text)
	}
	return out
}

// rawLines gives the bytes of a file's lines by their text, and the end of its first line.
func rawLines(data []byte) (lines map[string][][]byte, end string) {
	lines, end = map[string][][]byte{}, "\n"
	for i, raw := range rawLine.FindAll(data, -1) {
		if ending := raw[len(bytes.TrimRight(raw, "\r\n")):]; i == 0 && len(ending) > 0 {
			end = string(ending)
		}
		text, _ := Text(raw) // the whole has been read
		lines[text] = append(lines[text], raw)
	}
	return lines, end
}

// ErrChanged reports a file that something else has written since it was read.
var ErrChanged = timing.Problem("it was changed by something else, and is kept")

// WriteIfUnchanged is [Write] for a file that must still hold what is known of it, or else not exist.
func WriteIfUnchanged(path string, known, data []byte) error {
	found, err := Read(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return err
	case !bytes.Equal(found, known):
		return ErrChanged
	case bytes.Equal(found, data):
		return nil
	}
	return Write(path, data)
}

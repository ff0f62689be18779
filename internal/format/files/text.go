package files

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"retime/timing"
)

const byteOrderMark = "\xef\xbb\xbf"

// Text decodes UTF-8, UTF-16, UTF-32 or Windows-1252, drops the byte-order mark, and
// ends every line with "\n". It refuses what is not text.
func Text(data []byte) (string, error) {
	if wide := WideEncoding(data); wide != nil {
		var err error
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return "", err
		}
		if bytes.ContainsRune(data, utf8.RuneError) {
			return "", timing.Problem("the file's UTF-16 text is damaged or cut short")
		}
	}
	for bytes.HasPrefix(data, []byte(byteOrderMark)) {
		data = data[len(byteOrderMark):]
	}
	data = bytes.TrimRight(data, "\x1a") // the end-of-file mark of DOS programs
	if at := bytes.IndexByte(data, 0); at >= 0 {
		if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
			return "", timing.Problem("this is a zip archive or a workbook, not a text file")
		}
		return "", timing.Problem("this is not a text file: line %d holds a zero byte", 1+bytes.Count(data[:at], []byte("\n")))
	}
	if !utf8.Valid(data) {
		data = fromWindows(data)
	}
	return unixLines(data), nil
}

// IsWide reports whether data looks like UTF-16 or UTF-32.
func IsWide(data []byte) bool { return WideEncoding(data) != nil }

// WideEncoding returns the UTF-16 or UTF-32 that data is in, or nil. It goes by the byte-order
// mark or, without one, by the zero bytes of Latin text.
func WideEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	}
	sample := data[:min(len(data), 512)]
	var zeros [2]int
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	most, few := len(sample)*3/8, len(sample)/32
	switch {
	case zeros[1] > most && zeros[0] <= few:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[0] > most && zeros[1] <= few:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// fromWindows decodes line by line, because a file that two programs have added to may
// hold both encodings.
func fromWindows(data []byte) []byte {
	text := make([]byte, 0, len(data)+len(data)/8)
	for line := range bytes.Lines(data) {
		keep := mostlyUTF8(line)
		for len(line) > 0 {
			r, size := utf8.DecodeRune(line)
			if size == 1 || !keep {
				r, size = charmap.Windows1252.DecodeByte(line[0]), 1
			}
			text, line = utf8.AppendRune(text, r), line[size:]
		}
	}
	return text
}

// mostlyUTF8 tells a stray byte in UTF-8 from two Windows letters that look like UTF-8 by chance.
func mostlyUTF8(line []byte) bool {
	balance := 0
	for len(line) > 0 {
		r, size := utf8.DecodeRune(line)
		if line = line[size:]; size > 1 {
			balance++
		} else if r == utf8.RuneError {
			balance--
		}
	}
	return balance >= 0
}

func unixLines(data []byte) string {
	var text strings.Builder
	text.Grow(len(data))
	for {
		line, rest, found := bytes.Cut(data, []byte("\r"))
		text.Write(line)
		if !found {
			return text.String()
		}
		text.WriteByte('\n')
		// CR CR LF comes from writing CR LF in text mode on Windows.
		if data, found = bytes.CutPrefix(rest, []byte("\r\n")); !found {
			data = bytes.TrimPrefix(rest, []byte("\n"))
		}
	}
}

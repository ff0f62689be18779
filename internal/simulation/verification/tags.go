package verification

import (
	"bytes"
	"iter"
	"strconv"
	"strings"
)

// tag is the text of a start tag, from the space after its name. SUMO writes XML in one plain way, so
// looking for the few attributes that matter is some ten times as fast as decoding it.
type tag string

// tags yields the start tags that have attributes, with their names.
func tags(data []byte) iter.Seq2[string, tag] {
	return func(yield func(string, tag) bool) {
		for text := range strings.SplitSeq(string(data), "<") {
			end := strings.IndexAny(text, " >")
			if end > 0 && text[end] == ' ' && !yield(text[:end], tag(text[end:])) {
				return
			}
		}
	}
}

// text is empty if the attribute is absent.
func (t tag) text(name string) string {
	_, rest, _ := strings.Cut(string(t), " "+name+`="`)
	value, _, _ := strings.Cut(rest, `"`)
	return value
}

// numbers reads attributes, and keeps the first fault.
type numbers struct{ err error }

func (n *numbers) of(t tag, name string) float64 { return n.parse(t.text(name)) }

func (n *numbers) parse(text string) float64 {
	value, err := strconv.ParseFloat(text, 64)
	if n.err == nil {
		n.err = err
	}
	return value
}

// closed reports whether a file goes on to the end of its root element.
func closed(data []byte, root string) bool {
	return bytes.HasSuffix(bytes.TrimSpace(data), []byte("</"+root+">"))
}

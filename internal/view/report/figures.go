package report

import (
	"fmt"
	"html/template"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// figure keeps a diagram as a file, and returns it for the page. Package diagram has escaped its text.
func (p *part) figure(svg []byte, subject, kind string) template.HTML {
	return p.keep(svg, slug(p.ID)+"-"+slug(subject)+"-"+kind)
}

func (b *builder) keep(svg []byte, stem string) template.HTML {
	name := stem
	for n := 2; b.named[name]; n++ {
		name = fmt.Sprintf("%s-%d", stem, n)
	}
	b.named[name] = true
	b.figures = append(b.figures, Figure{name + ".svg", svg})
	return template.HTML(svg)
}

// slug keeps the letters and digits of an id, in lower case and without accents.
func slug(id string) string {
	const longest = 48
	bare := strings.Map(func(r rune) rune {
		switch r = unicode.ToLower(r); {
		case unicode.Is(unicode.Mn, r):
			return -1
		case r >= 'a' && r <= 'z' || r >= '0' && r <= '9':
			return r
		}
		return ' '
	}, norm.NFD.String(id))
	words := strings.Join(strings.Fields(bare), "-")
	if words == "" {
		return "x"
	}
	return words[:min(len(words), longest)]
}

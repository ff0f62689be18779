package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"retime/timing"
)

const (
	maxNesting = 32
	maxColumns = 1 << 14 // as many as a spreadsheet holds
)

var errWideRow = timing.Problem("a row is over the limit of %d columns", maxColumns)

// page lays a web page out as one sheet: its tables one under another, and each
// paragraph between them as a row of one cell, which may be a title.
type page struct {
	rows  [][]string
	open  []*pageTable // the innermost is last; the first stands for the page itself
	room  room
	fault error
}

// pageTable is a table that is being read.
type pageTable struct {
	first         int // its first row in the page
	row           []string
	text          []byte
	inRow, inCell bool
	column, width int   // of the present cell
	covered       []int // by column, for how many rows from this one a cell spans it
}

// parseHTML reads tokens and builds no tree, which would take a hundred times the file's size.
func parseHTML(name, text string) ([]*Sheet, error) {
	p := &page{open: []*pageTable{{}}, room: room{maxRows, maxCells, maxText}}
	tokens := html.NewTokenizer(strings.NewReader(text))
	var unseen atom.Atom // an element whose content is not shown
	hasCells := false
	for p.fault == nil && tokens.Next() != html.ErrorToken {
		switch token := tokens.Token(); {
		case unseen != 0:
			if token.Type == html.EndTagToken && token.DataAtom == unseen {
				unseen = 0
			}
		case token.Type == html.TextToken:
			p.write(token.Data)
		case token.Type == html.EndTagToken:
			p.end(token.DataAtom)
		case token.Type == html.SelfClosingTagToken:
			tokens.NextIsNotRawText()
			p.start(token)
		case slices.Contains(unseenElements, token.DataAtom):
			unseen = token.DataAtom
		default:
			hasCells = hasCells || token.DataAtom == atom.Td || token.DataAtom == atom.Th
			p.start(token)
		}
	}
	unclosed := len(p.open) > 1 || p.table().inRow || unseen != 0
	p.endParagraph()
	switch {
	case p.fault != nil:
		return nil, fmt.Errorf("%s: %w", name, p.fault)
	case unclosed:
		return nil, timing.Problem("%s: the web page breaks off; get another copy", name)
	case !hasCells:
		return nil, timing.Problem("%s: is a web page without a table; if a spreadsheet shows one, save it from there as .xlsx or CSV", name)
	}
	sheet := &Sheet{File: name}
	for i, row := range p.rows {
		sheet.add(i+1, row)
	}
	sheet.mark = decimalMark(sheet.Rows)
	return []*Sheet{sheet}, nil
}

var (
	unseenElements = []atom.Atom{atom.Script, atom.Style, atom.Title, atom.Noscript, atom.Noframes, atom.Iframe, atom.Template}
	blockElements  = []atom.Atom{atom.Br, atom.P, atom.Div, atom.Li, atom.Hr, atom.Caption, atom.H1, atom.H2, atom.H3, atom.H4, atom.H5, atom.H6}
)

func (p *page) table() *pageTable { return p.open[len(p.open)-1] }

func (p *page) write(text string) {
	t := p.table()
	if strings.TrimSpace(text) == "" {
		if len(t.text) == 0 || t.text[len(t.text)-1] == ' ' {
			return
		}
		text = " "
	}
	t.text = append(t.text, text...)
	if len(t.text) > maxRowSize {
		p.fault = errLongRow
	}
}

func (p *page) start(token html.Token) {
	switch token.DataAtom {
	case atom.Table:
		p.startTable()
	case atom.Td, atom.Th:
		p.startCell(token)
	case atom.Tr:
		p.endRow()
		p.table().inRow = true
	case atom.Sup:
		p.write("^") // or a footnote's mark would become another digit of the count
	default:
		p.divide(token.DataAtom)
	}
}

func (p *page) end(tag atom.Atom) {
	switch tag {
	case atom.Table:
		p.endTable()
	case atom.Body, atom.Html:
		for len(p.open) > 1 {
			p.endTable()
		}
	case atom.Td, atom.Th:
		p.endCell()
	case atom.Tr:
		p.endRow()
	default:
		p.divide(tag)
	}
}

// divide handles the tags that do the same whether they open or close.
func (p *page) divide(tag atom.Atom) {
	switch {
	case tag == atom.Thead || tag == atom.Tbody || tag == atom.Tfoot:
		p.endRow()
		p.table().covered = nil // no cell spans two groups of rows
	case !slices.Contains(blockElements, tag):
	case p.table().inCell:
		p.write(" ")
	default:
		p.endParagraph()
	}
}

func (p *page) startTable() {
	if !p.table().inCell {
		p.endParagraph()
	}
	if len(p.open) > maxNesting {
		p.fault = timing.Problem("is over the limit of %d tables inside one another", maxNesting)
	}
	p.open = append(p.open, &pageTable{first: len(p.rows)})
}

// endTable gives a table of one cell to the cell that holds it. A larger one comes
// after what that row has so far.
func (p *page) endTable() {
	p.endRow()
	if len(p.open) == 1 {
		return
	}
	first := p.table().first
	p.open = p.open[:len(p.open)-1]
	switch outer, rows := p.table(), p.rows[first:]; {
	case !outer.inCell || len(rows) == 0:
	case len(rows) == 1 && len(rows[0]) <= 1:
		p.write(" " + strings.Join(rows[0], "") + " ")
		p.rows = p.rows[:first]
	default:
		before := place(outer.row, outer.column, string(outer.text))
		outer.row, outer.text = nil, nil
		p.insert(first, before)
	}
}

func (p *page) startCell(token html.Token) {
	p.endCell()
	p.endParagraph()
	t := p.table()
	for t.column < len(t.covered) && t.covered[t.column] > 0 {
		t.column++
	}
	t.inRow, t.inCell, t.width = true, true, max(1, span(token, "colspan"))
	if t.width > maxColumns-t.column {
		t.width, p.fault = 0, errWideRow
		return
	}
	height := span(token, "rowspan")
	if height == 0 {
		height = maxRows // to the end of its group
	}
	for len(t.covered) < t.column+t.width {
		t.covered = append(t.covered, 0)
	}
	for i := range t.width {
		t.covered[t.column+i] = max(t.covered[t.column+i], height)
	}
}

// span reads an attribute's leading digits, as a browser does. Without any it is 1.
func span(token html.Token, name string) int {
	for _, a := range token.Attr {
		value := strings.TrimSpace(a.Val)
		value = strings.TrimSuffix(value, strings.TrimLeft(value, "0123456789"))
		if a.Key == name && value != "" {
			n, _ := strconv.Atoi(value) // the largest int if it is too large
			return n
		}
	}
	return 1
}

func (p *page) endCell() {
	t := p.table()
	if !t.inCell {
		return
	}
	t.row = place(t.row, t.column, string(t.text))
	t.column += t.width
	t.text, t.inCell = t.text[:0], false
}

func (p *page) endRow() {
	p.endCell()
	p.endParagraph()
	t := p.table()
	if !t.inRow {
		return
	}
	// Spanned places count as cells, or a few bytes would buy unbounded work.
	p.room.cells -= max(0, len(t.covered)-len(t.row))
	p.insert(len(p.rows), t.row)
	for i := range t.covered {
		t.covered[i] = max(0, t.covered[i]-1)
	}
	t.row, t.column, t.inRow = nil, 0, false
}

func (p *page) endParagraph() {
	t := p.table()
	if len(t.text) > 0 {
		p.insert(len(p.rows), []string{string(t.text)})
		t.text = t.text[:0]
	}
}

func (p *page) insert(at int, row []string) {
	if len(row) == 0 {
		row = []string{""} // so that it counts as a row
	}
	p.rows = slices.Insert(p.rows, at, row)
	if err := p.room.take(row); p.fault == nil {
		p.fault = err
	}
}

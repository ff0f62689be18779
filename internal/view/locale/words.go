package locale

import "strings"

// words has the Portuguese of every [term.Word].
var words = map[string]string{}

// Word translates one of retime's fixed words, such as a method or a class of vehicle.
func (p *Printer) Word(english string) string {
	if word, known := words[english]; known && p.brazilian() {
		return word
	}
	return Clean(english)
}

// List joins texts that are already worded: "a, b and c".
func (p *Printer) List(items []string) string {
	last := len(items) - 1
	if last < 1 {
		return Clean(strings.Join(items, ""))
	}
	and := " and "
	if p.brazilian() {
		and = " e "
	}
	return Clean(strings.Join(items[:last], ", ") + and + items[last])
}

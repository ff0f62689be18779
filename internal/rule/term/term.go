// Package term marks the values in a phrase that have words of their own in each language.
//
// Each type prints in English as the text that it wraps, so marking a value changes nothing there.
// A text that is not one of retime's own names stays as it is in every language.
package term

import (
	"fmt"
	"strings"
)

// Traffic is an approach, a movement or a lane group by its code: EB, EBT or WB TR.
type Traffic string

// Period is the id of a period, such as am or off-peak.
type Period string

// Place is the place of a finding: a [Traffic] code, "phase 2", "crossing x", or two joined by "and".
type Place string

// Word is one of a fixed set of English words, such as a method, a class of vehicle or a verdict.
type Word string

// Date is a day as 2006-01-02, with anything after it, such as a time. Other text stays.
type Date string

// And is names that are printed as "a, b and c".
type And []string

func (a And) String() string {
	last := len(a) - 1
	if last < 1 {
		return strings.Join(a, "")
	}
	return strings.Join(a[:last], ", ") + " and " + a[last]
}

// List is values that are printed with commas between them.
type List []any

// Each marks every one of some names, as in Each[Period](ids).
func Each[T, S ~string](names []S) List {
	list := make(List, len(names))
	for i, name := range names {
		list[i] = T(name)
	}
	return list
}

func (l List) String() string {
	texts := make([]string, len(l))
	for i, item := range l {
		texts[i] = fmt.Sprint(item)
	}
	return strings.Join(texts, ", ")
}

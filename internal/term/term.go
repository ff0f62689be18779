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

// List is values that are printed with commas between them.
type List []any

// ListOf makes a List.
func ListOf[T any](items []T) List {
	list := make(List, len(items))
	for i, item := range items {
		list[i] = item
	}
	return list
}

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

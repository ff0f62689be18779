package locale

import (
	"reflect"
	"regexp"
	"strconv"
	"strings"
)

// A format in a catalog marks the words that agree with a count, as in "%d {lane|lanes}". The count is
// the last %d before them, or the argument that they name, as in "{2:falta|faltam} a %q %d".
var verbOrChoice = regexp.MustCompile(`%[-+# 0]*\d*(?:\.\d+)?(?:\[(\d+)\])?([a-zA-Z%])|\{(?:(\d+):)?([^{}|%]*)\|([^{}|%]*)\}`)

// agree chooses between the singular and the plural wherever a format offers both.
func agree(format string, args []any) string {
	if !strings.Contains(format, "|") {
		return format
	}
	argument, count := 0, 0 // from 1, as formats number them
	return verbOrChoice.ReplaceAllStringFunc(format, func(found string) string {
		parts := verbOrChoice.FindStringSubmatch(found)
		index, verb, named, singular, plural := parts[1], parts[2], parts[3], parts[4], parts[5]
		switch verb {
		case "%":
			return found
		case "":
			if isOne(args, numberOr(named, count)) {
				return singular
			}
			return plural
		}
		argument = numberOr(index, argument+1)
		if verb == "d" {
			count = argument
		}
		return found
	})
}

func numberOr(text string, otherwise int) int {
	if n, err := strconv.Atoi(text); err == nil {
		return n
	}
	return otherwise
}

// isOne reports whether an argument is the number one, or a list of one. A measure is taken as it prints whole.
func isOne(args []any, argument int) bool {
	if argument < 1 || argument > len(args) {
		return false
	}
	v := reflect.ValueOf(args[argument-1])
	switch {
	case v.CanInt():
		return v.Int() == 1
	case v.CanUint():
		return v.Uint() == 1
	case v.CanFloat():
		return AsShown(v.Float(), 0) == 1
	}
	return v.Kind() == reflect.Slice && v.Len() == 1
}

package table

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"retime/internal/format/files"
)

// Web applications export HTML or Excel 2003 XML, and name it .xls since Excel opens it.

// markupHead is how much of a file is searched for signs of what it is.
const markupHead = 1 << 16

var (
	declaredCharset = regexp.MustCompile(`(?i)<(?:meta|\?xml)[^>]*(?:charset|encoding)\s*=\s*["']?([\w-]+)`)
	xmlWorkbook     = regexp.MustCompile(`^\s*((<\?[^>]*>|<!--(?s:.*?)-->|<!DOCTYPE[^>]*>(\s*\]>)?)\s*)*<(\w+:)?Workbook[\s>]`)
	pageStart       = regexp.MustCompile(`(?i)^\s*(<!doctype html|<html[\s>]\s*(<|xmlns|lang)|<(?s:.*)<t[rdh][\s>])`)
	pageEnd         = regexp.MustCompile(`(?i)</tr>\s*(</\w+>\s*)+$`)
)

func head(text string) string { return text[:min(len(text), markupHead)] }

// isPage also knows a table that comes after a title in plain text.
func isPage(text string) bool {
	const tail = 256
	return pageStart.MatchString(head(text)) || pageEnd.MatchString(text[max(0, len(text)-tail):])
}

// decode is [files.Text], but follows the character set that markup declares. Valid UTF-8
// is taken as such whatever is declared, as exporters' templates often say otherwise.
func decode(data []byte) (string, error) {
	if utf8.Valid(data) || files.IsWide(data) {
		return files.Text(data)
	}
	m := declaredCharset.FindSubmatch(data[:min(len(data), markupHead)])
	if m == nil || strings.HasPrefix(strings.ToLower(string(m[1])), "utf") {
		return files.Text(data)
	}
	charset, err := htmlindex.Get(string(m[1]))
	if err != nil {
		return files.Text(data)
	}
	data, err = charset.NewDecoder().Bytes(data)
	if err != nil {
		return "", err
	}
	return files.Text(data)
}

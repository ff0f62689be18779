package locale

import (
	"regexp"
	"strings"

	"retime/timing"
)

// libraryMessages are what users most often hear from libraries that give only a text, with
// no error to test for. Each is spelled as its library spells it.
func libraryMessages(first, second string) []timing.Phrase {
	return []timing.Phrase{
		// encoding/xml
		timing.Say("unexpected EOF"),
		timing.Say("element <%s> closed by </%s>", first, second),
		timing.Say("unexpected end element </%s>", first),
		timing.Say("unquoted or missing attribute value in element"),
		timing.Say("attribute name without = in element"),
		timing.Say("expected attribute name in element"),
		timing.Say("expected element name after <"),
		timing.Say("expected /> in element"),
		timing.Say("unescaped < inside quoted string"),
		timing.Say("invalid character entity %s (no semicolon)", first),
		timing.Say("invalid character entity %s", first),
		timing.Say("illegal character code %s", first),
		timing.Say("invalid XML name: %s", first),
		timing.Say("invalid UTF-8"),
		// YAML, in register maps
		timing.Say("mapping key %s already defined at line %s", first, second),
		timing.Say("mapping values are not allowed in this context"),
		timing.Say("did not find expected node content"),
		timing.Say("did not find expected key"),
		timing.Say("did not find expected %s or %s", first, second),
		timing.Say("could not find expected %s", first),
		timing.Say("found character that cannot start any token"),
		timing.Say("found unexpected end of stream"),
		// bbolt, in the journal
		timing.Say("invalid database"),
		timing.Say("checksum error"),
		timing.Say("version mismatch"),
		timing.Say("file size too small %s", first),
		timing.Say("timeout"),
		// serial ports and old workbooks
		timing.Say("serial: could not set setting: %s", first),
		timing.Say("mscfb: %s", first),
	}
}

// library translates a library's message, if it is a common one. Any other stays.
func (p *Printer) library(text string) (local string, known bool) {
	if !p.brazilian() {
		return Clean(text), false
	}
	for i, message := range libraryMessages("", "") {
		pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(message.Format), "%s", "(.+)") + "$"
		found := regexp.MustCompile(pattern).FindStringSubmatch(text)
		if found == nil {
			continue
		}
		parts := append(found[1:], "", "")
		return p.Phrase(libraryMessages(parts[0], parts[1])[i]), true
	}
	return Clean(text), false
}

package controller

import (
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"

	"retime/controller/internal/mib"
	"retime/internal/rule"
	"retime/timing"
)

// Identity is what a controller calls itself and its place, fit to show. Each is empty if it is not told.
type Identity struct{ Name, Location string }

// redactor is a [Device] that holds secrets, which a controller's own text might repeat.
type redactor interface{ Redact(text string) string }

// identify reads the controller's name and location, and refuses any but those that the target states.
func (s *survey) identify() {
	if s.err != nil {
		return
	}
	db, err := s.read(mib.Scalars(mib.SystemName, mib.SystemLocation))
	// An agent that answers with an error for objects outside NTCIP can still be used.
	if err != nil && (s.Name+s.Location != "" || errors.Is(err, ErrUnreachable)) {
		s.err = err
		return
	}
	s.identity.Name = s.checkIdentity(db, mib.SystemName, timing.Say("name"), s.Name)
	s.identity.Location = s.checkIdentity(db, mib.SystemLocation, timing.Say("location"), s.Location)
}

func (s *survey) checkIdentity(db Database, object string, what timing.Phrase, stated string) (shown string) {
	told := plainText(db[mib.At(object)].Octets)
	shown = told
	if device, ok := s.Device.(redactor); ok {
		shown = device.Redact(told)
	}
	switch stated = plainText(stated); {
	case stated == "":
	case !db.Has(object):
		s.warn(rule.Unverified, object, timing.Say("the controller does not tell its %s, so make sure that it is %q", what, stated))
	case !strings.EqualFold(told, stated):
		s.misplaced = true
		s.refuse(rule.WrongController, object, timing.Say("the controller at %s gives its %s as %q, and the study as %q; check the address, or correct the study", s.Address, what, shown, stated))
	}
	return shown
}

// plainText drops control characters and spare blanks. What is not UTF-8 is taken for Latin-1.
func plainText(text string) string {
	if !utf8.ValidString(text) {
		letters := make([]rune, len(text))
		for i := range letters {
			letters[i] = rune(text[i])
		}
		text = string(letters)
	}
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }), " ")
}

package modbus

import (
	"errors"

	library "github.com/simonvetter/modbus"

	"retime/timing"
)

// libraryPhrases repeats the library's own words, as phrases that can be translated.
var libraryPhrases = map[library.Error]timing.Phrase{
	library.ErrRequestTimedOut:         timing.Say("request timed out"),
	library.ErrIllegalFunction:         timing.Say("illegal function"),
	library.ErrIllegalDataAddress:      timing.Say("illegal data address"),
	library.ErrIllegalDataValue:        timing.Say("illegal data value"),
	library.ErrServerDeviceFailure:     timing.Say("server device failure"),
	library.ErrAcknowledge:             timing.Say("request acknowledged"),
	library.ErrServerDeviceBusy:        timing.Say("server device busy"),
	library.ErrMemoryParityError:       timing.Say("memory parity error"),
	library.ErrGWPathUnavailable:       timing.Say("gateway path unavailable"),
	library.ErrGWTargetFailedToRespond: timing.Say("gateway target device failed to respond"),
	library.ErrBadCRC:                  timing.Say("bad crc"),
	library.ErrShortFrame:              timing.Say("short frame"),
	library.ErrProtocolError:           timing.Say("protocol error"),
	library.ErrBadUnitId:               timing.Say("bad unit id"),
	library.ErrBadTransactionId:        timing.Say("bad transaction id"),
	library.ErrUnknownProtocolId:       timing.Say("unknown protocol identifier"),
}

// wordedError is an error of the library, with its phrase.
type wordedError struct {
	error
	phrase timing.Phrase
}

func (e wordedError) Unwrap() error { return e.error }

// Phrase lets the error be translated.
func (e wordedError) Phrase() timing.Phrase { return e.phrase }

// worded makes an error of the library translatable, and returns any other as it is.
func worded(err error) error {
	cause, _ := errors.AsType[library.Error](err)
	if phrase, known := libraryPhrases[cause]; known {
		return wordedError{err, phrase}
	}
	return err
}

package fleet

import (
	"errors"
	"fmt"

	"retime/controller"
	"retime/internal/job"
	"retime/timing"
)

// errNotReady is for a caller that applies what was not prepared, or applies it twice.
var errNotReady = errors.New("fleet: the work is not ready to be applied")

// errorsSpelledOut keeps a network that is down, with an error for each signal, on one screen.
const errorsSpelledOut = 10

// controllerErrors joins the errors of controllers, each with its signal. It is nil if there are none.
func controllerErrors(standings []Standing) error {
	var all fleetError
	for _, s := range standings {
		if s.Err == nil {
			continue
		}
		all.signals = append(all.signals, s.Signal)
		all.errs = append(all.errs, fmt.Errorf("%s: %w", s.Signal, s.Err))
		if errors.Is(s.Err, controller.ErrUnreachable) && isLoopback(s.Address) {
			all.simulable = true
		}
	}
	if all.errs == nil {
		return nil
	}
	return all
}

// fleetError wraps the error of every controller, and spells out only the first few.
type fleetError struct {
	signals []string
	errs    []error
	// simulable says that one which does not answer is on this computer.
	simulable bool
}

func (e fleetError) Unwrap() []error { return e.errs }

func (e fleetError) Error() string { return e.summary().Error() }

// Phrase lets the error be translated.
func (e fleetError) Phrase() timing.Phrase { return timing.Say("%v", e.summary()) }

func (e fleetError) summary() error {
	told := errors.Join(e.errs...)
	if len(e.errs) > errorsSpelledOut+1 { // it never hides just one
		told = timing.Problem("%w\nand also at %s (--json has every error)",
			errors.Join(e.errs[:errorsSpelledOut]...), job.SomeOf(e.signals[errorsSpelledOut:]))
	}
	if e.simulable {
		told = timing.Problem("%w\nA loopback address is this computer: 'retime simulate STUDY', "+
			"in another terminal, serves a controller there", told)
	}
	return told
}

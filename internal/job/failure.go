package job

import "errors"

type failureError struct{ error }

func (f failureError) Unwrap() error { return f.error }

// Failure marks an error as that of a faulty plan or a controller, rather than of bad input. Nil stays nil.
func Failure(err error) error {
	if err == nil {
		return nil
	}
	return failureError{err}
}

// Failed reports whether an error is marked by [Failure].
func Failed(err error) bool { return errors.As(err, &failureError{}) }

// Package address reads the parts that all controller addresses share. Its errors
// never repeat an option's value, in case someone has put a secret there.
package address

import (
	"cmp"
	"maps"
	"net"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"retime/timing"
)

// Address is a URL being read. It keeps the first error.
type Address struct {
	Scheme  string
	url     *url.URL
	options url.Values
	known   []string
	err     error
}

// Parse starts to read an address.
func Parse(text string) *Address {
	u, err := url.Parse(strings.TrimSpace(text))
	if err != nil || u.Fragment != "" {
		return &Address{url: &url.URL{}, err: timing.Problem("the address is not of the form ntcip://HOST:PORT or modbus://HOST:PORT?unit=N")}
	}
	a := &Address{Scheme: u.Scheme, url: u}
	if a.options, err = url.ParseQuery(u.RawQuery); err != nil {
		a.Fail("the options of the address are not of the form ?name=value&name=value")
	}
	if u.User != nil || a.options.Has("community") {
		a.Fail("an address must not hold a secret; set RETIME_SNMP_COMMUNITY instead")
	}
	return a
}

// Fail notes an error, unless there is one already.
func (a *Address) Fail(format string, args ...any) {
	if a.err == nil {
		a.err = timing.Problem(format, args...)
	}
}

// HostPort returns the endpoint of a network address.
func (a *Address) HostPort(defaultPort int) string {
	port := defaultPort
	if a.url.Port() != "" {
		port, _ = strconv.Atoi(a.url.Port())
	}
	if a.url.Hostname() == "" || strings.Trim(a.url.Path, "/") != "" {
		a.Fail("the address is not of the form %s://HOST:PORT", a.Scheme)
	}
	if port < 1 || port > 65535 {
		a.Fail("the port must be from 1 to 65535")
	}
	return net.JoinHostPort(strings.ToLower(a.url.Hostname()), strconv.Itoa(port))
}

// Device returns the serial port of an address such as x:///dev/ttyUSB0 or x://COM3.
func (a *Address) Device() string {
	device := a.url.Host + a.url.Path
	if device == "" {
		a.Fail("the address names no serial port")
	}
	return device
}

// Text returns an option, or "".
func (a *Address) Text(name string) string {
	a.known = append(a.known, name)
	if len(a.options[name]) > 1 {
		a.Fail("the address gives %s twice", name)
	}
	return a.options.Get(name)
}

// Choice returns an option that is one of some words. The first is the default.
func (a *Address) Choice(name string, words ...string) string {
	text := a.Text(name)
	if !a.options.Has(name) {
		return words[0]
	}
	if !slices.Contains(words, text) {
		a.Fail("%s must be one of %s", name, strings.Join(words, ", "))
	}
	return text
}

// Number returns a whole option within limits.
func (a *Address) Number(name string, byDefault, low, high int) int {
	n, err := strconv.Atoi(a.Text(name))
	if !a.options.Has(name) {
		return byDefault
	}
	if err != nil || n < low || n > high {
		a.Fail("%s must be a whole number from %d to %d", name, low, high)
	}
	return n
}

// Timeout returns the timeout option, or zero.
func (a *Address) Timeout() time.Duration {
	d, err := time.ParseDuration(a.Text("timeout"))
	if a.options.Has("timeout") && (err != nil || d < time.Millisecond || d > time.Minute) {
		a.Fail("timeout must be from 1ms to 1m, such as 500ms or 3s")
	}
	return d
}

// CommitTimeout returns the commit_timeout option, or zero.
func (a *Address) CommitTimeout() time.Duration {
	d, err := time.ParseDuration(a.Text("commit_timeout"))
	if a.options.Has("commit_timeout") && (err != nil || d < time.Millisecond || d > 10*time.Minute) {
		a.Fail("commit_timeout must be from 1ms to 10m, such as 30s")
	}
	return d
}

// CommitPatience returns how long a controller may work on a commit, and for how much of that
// it may be silent. Unless the limit is set, a link with a short timeout gives up on silence sooner.
func CommitPatience(limit, timeout time.Duration) (working, silent time.Duration) {
	const (
		usual          = 15 * time.Second
		silentTimeouts = 8
	)
	if limit > 0 {
		return limit, limit
	}
	return usual, min(usual, silentTimeouts*timeout)
}

// Err returns the first error. An option that nothing asked for is one.
func (a *Address) Err() error {
	for _, name := range slices.Sorted(maps.Keys(a.options)) {
		if !slices.Contains(a.known, name) {
			a.Fail("the address has an unknown option %q; it may have %s", name, strings.Join(a.known, ", "))
		}
	}
	return a.err
}

// Patience fills in the timeout and the attempts of a link, where they are not set.
func Patience(timeout time.Duration, attempts int) (time.Duration, int) {
	return cmp.Or(max(timeout, 0), 2*time.Second), cmp.Or(max(attempts, 0), 3)
}

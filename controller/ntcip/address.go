package ntcip

import (
	"strings"
	"time"

	"retime/controller/internal/address"
)

// Address is where a controller is, and how it likes to be spoken to.
type Address struct {
	Host string // with its port
	// Version is "1" or "2c". Empty finds out.
	Version string
	// Batch is the most values in one request. Zero means 16, which fit any agent's message.
	Batch int
	// Timeout, if set, replaces that of the link.
	Timeout time.Duration
	// NoTransactions keeps away from transactions, even if the controller has them.
	NoTransactions bool
	// Credential names a community other than the usual one. It is not the secret itself.
	Credential string
	// CommitTimeout is how long it may take, or be silent, to verify or commit. Zero means 15 s.
	CommitTimeout time.Duration
}

// ParseAddress reads ntcip://HOST[:PORT], with the options version, batch, timeout,
// commit_timeout, transactions and credential.
func ParseAddress(text string) (Address, error) {
	u := address.Parse(text)
	if u.Scheme != "ntcip" {
		u.Fail("the address does not start with ntcip://")
	}
	a := Address{
		Host:           u.HostPort(161),
		Version:        strings.TrimPrefix(u.Choice("version", "auto", "1", "2c"), "auto"),
		Batch:          u.Number("batch", 0, 1, 60),
		Timeout:        u.Timeout(),
		NoTransactions: u.Choice("transactions", "auto", "off") == "off",
		Credential:     u.Text("credential"),
		CommitTimeout:  u.CommitTimeout(),
	}
	if strings.Trim(strings.ToLower(a.Credential), "abcdefghijklmnopqrstuvwxyz0123456789_") != "" {
		u.Fail("credential must be a name of letters, digits and _")
	}
	return a, u.Err()
}

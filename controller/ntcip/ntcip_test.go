package ntcip_test

import (
	"fmt"
	"strings"
	"testing"

	"retime/controller/ntcip"
)

// The adapter's behaviour is tested with the others', in package controller.

func ExampleParseAddress() {
	// A controller that speaks only SNMPv1, on port 501, one value at a time.
	a, err := ntcip.ParseAddress("ntcip://127.0.0.1:501?version=1&batch=1")
	fmt.Println(a.Host, a.Version, a.Batch, err)
	// Output: 127.0.0.1:501 1 1 <nil>
}

func TestFaultyAddressesRepeatNoSecret(t *testing.T) {
	for address, want := range map[string]string{
		"ntcip://s3cret@127.0.0.1":           "secret",
		"ntcip://127.0.0.1?community=s3cret": "secret",
		"ntcip://127.0.0.1?comunity=s3cret":  `unknown option "comunity"`,
		"ntcip://127.0.0.1:s3cret":           "not of the form",
		"ntcip://127.0.0.1:70000":            "port",
		"ntcip://127.0.0.1?version=3":        "version must be",
		"ntcip://127.0.0.1?batch=0":          "batch must be",
		"ntcip://127.0.0.1?timeout=5":        "timeout must be",
		"ntcip://":                           "not of the form",
	} {
		if _, err := ntcip.ParseAddress(address); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("%s: error is %v", address, err)
		}
	}
}

func FuzzParseAddress(f *testing.F) {
	f.Add("ntcip://[::1]:161?version=2c&timeout=1s&transactions=off&credential=north")
	f.Fuzz(func(t *testing.T, text string) {
		if a, err := ntcip.ParseAddress(text); err == nil && (a.Host == "" || a.Batch < 0 || a.Timeout < 0) {
			t.Errorf("%q passed as %+v", text, a)
		}
	})
}

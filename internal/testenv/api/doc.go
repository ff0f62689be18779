// Package api holds only tests, which keep the promise that released Go names go on working.
//
// testdata/api.txt lists what the last release exports, one fact to a line, as Go's own api/go1.txt does.
// Every line must still be true. At a release, record the new one and commit the file:
//
//	go test ./internal/testenv/api -run Released -record COMMIT
//
// The program apidiff does not serve here: it keeps its baseline in a binary file, and does not
// look into the types that a public package takes from an internal one.
package api

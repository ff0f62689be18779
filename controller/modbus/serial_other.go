//go:build !unix

package modbus

// claimSerialPort has nothing to do: Windows opens a serial port for one program at a time.
func claimSerialPort(string) (release func(), err error) { return func() {}, nil }

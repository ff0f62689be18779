//go:build unix

package modbus

import (
	"errors"
	"os"
	"sync"
	"syscall"
)

// claims holds the serial ports that this process has locked. The lock is against other
// processes; the system would also hold it against a second Dialer of our own.
var claims = struct {
	sync.Mutex
	ports map[string]*claim
}{ports: map[string]*claim{}}

type claim struct {
	file  *os.File
	users int
}

// claimSerialPort takes the advisory lock that serial programs commonly honour. Two masters on
// a line take each other's replies.
func claimSerialPort(path string) (release func(), err error) {
	claims.Lock()
	defer claims.Unlock()
	c := claims.ports[path]
	if c == nil {
		file, err := os.OpenFile(path, os.O_RDWR|syscall.O_NOCTTY|syscall.O_NONBLOCK, 0)
		if err != nil {
			return nil, err
		}
		// Any other failure means that this system has no locks on devices.
		if errors.Is(syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK) {
			return nil, errors.Join(errPortInUse, file.Close())
		}
		c = &claim{file: file}
		claims.ports[path] = c
	}
	c.users++
	return func() {
		claims.Lock()
		defer claims.Unlock()
		c.users--
		if c.users == 0 {
			delete(claims.ports, path)
			_ = c.file.Close() // nothing was written through it
		}
	}, nil
}

package locale

import (
	"archive/zip"
	"compress/flate"
	"compress/gzip"
	"context"
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"syscall"

	"retime/internal/rule/term"
	"retime/timing"
)

// Windows numbers these errors itself, and package syscall does not match them to the usual ones.
const (
	windowsFileInUse       = syscall.Errno(0x20)
	windowsDiskFull        = syscall.Errno(0x70)
	windowsAddressInUse    = syscall.Errno(10048)
	windowsNoSuchAddress   = syscall.Errno(10049)
	windowsNoNetwork       = syscall.Errno(10051)
	windowsConnectionReset = syscall.Errno(10054)
	windowsTimedOut        = syscall.Errno(10060)
	windowsRefused         = syscall.Errno(10061)
	windowsNoRoute         = syscall.Errno(10065)
)

// knownCauses are the errors of the operating system and of Go's library that users meet.
var knownCauses = []struct {
	phrase  timing.Phrase
	causes  []error
	windows syscall.Errno
}{
	{timing.Say("no such file or directory"), []error{fs.ErrNotExist}, 0},
	{timing.Say("permission denied"), []error{fs.ErrPermission}, 0},
	{timing.Say("directory not empty"), []error{syscall.ENOTEMPTY}, 0},
	{timing.Say("file exists"), []error{fs.ErrExist}, 0},
	{timing.Say("is a directory"), []error{syscall.EISDIR}, 0},
	{timing.Say("not a directory"), []error{syscall.ENOTDIR}, 0},
	{timing.Say("file name too long"), []error{syscall.ENAMETOOLONG}, 0},
	{timing.Say("too many levels of symbolic links"), []error{syscall.ELOOP}, 0},
	{timing.Say("read-only file system"), []error{syscall.EROFS}, 0},
	{timing.Say("no space left on device"), []error{syscall.ENOSPC, syscall.EDQUOT}, windowsDiskFull},
	{timing.Say("file too large"), []error{syscall.EFBIG}, 0},
	{timing.Say("too many open files"), []error{syscall.EMFILE}, 0},
	{timing.Say("input/output error"), []error{syscall.EIO}, 0},
	{timing.Say("invalid argument"), []error{syscall.EINVAL}, 0},
	{timing.Say("in use by another program"), []error{syscall.EBUSY}, windowsFileInUse},
	{timing.Say("connection refused"), []error{syscall.ECONNREFUSED}, windowsRefused},
	{timing.Say("the other end closed the connection"), []error{syscall.ECONNRESET, syscall.EPIPE, net.ErrClosed}, windowsConnectionReset},
	{timing.Say("no route to host"), []error{syscall.EHOSTUNREACH}, windowsNoRoute},
	{timing.Say("network is unreachable"), []error{syscall.ENETUNREACH}, windowsNoNetwork},
	{timing.Say("address already in use"), []error{syscall.EADDRINUSE}, windowsAddressInUse},
	{timing.Say("this computer has no such address"), []error{syscall.EADDRNOTAVAIL}, windowsNoSuchAddress},
	{timing.Say("timed out"), []error{context.DeadlineExceeded, os.ErrDeadlineExceeded, syscall.ETIMEDOUT}, windowsTimedOut},
	{timing.Say("the data end too soon"), []error{io.EOF, io.ErrUnexpectedEOF}, 0},
	{timing.Say("the program was not found"), []error{exec.ErrNotFound}, 0},
	{timing.Say("not a valid zip file"), []error{zip.ErrFormat, zip.ErrAlgorithm}, 0},
	{timing.Say("not a valid gzip file"), []error{gzip.ErrHeader}, 0},
	{timing.Say("the compressed data are damaged"), []error{zip.ErrChecksum, gzip.ErrChecksum}, 0},
}

// systemPhrase rewords one layer of an error that the operating system or Go's library wrote
// in English. It leaves out the names of system calls, which mean nothing to an engineer.
func systemPhrase(err error) (timing.Phrase, bool) {
	switch e := err.(type) { //nolint:errorlint // each layer is worded in turn
	case *fs.PathError:
		return timing.Say("%s: %v", e.Path, e.Err), true
	case *os.LinkError:
		return timing.Say("%s: %v", e.New, e.Err), true
	case *os.SyscallError:
		return timing.Say("%v", e.Err), true
	case *exec.Error:
		return timing.Say("%s: %v", e.Name, e.Err), true
	case *exec.ExitError:
		if e.Exited() {
			return timing.Say("exit status %d", e.ExitCode()), true
		}
		return timing.Say("the system ended it"), true
	case *net.OpError:
		if e.Addr == nil {
			return timing.Say("%v", e.Err), true
		}
		return timing.Say("%s: %v", e.Addr, e.Err), true
	case *net.DNSError:
		return timing.Say("the name %s cannot be found on the network", e.Name), true
	case *net.AddrError:
		return timing.Say("%q is not an address of the form HOST:PORT", e.Addr), true
	case *strconv.NumError:
		if errors.Is(e.Err, strconv.ErrRange) {
			return timing.Say("%s is too large", e.Num), true
		}
		return timing.Say("%q is not a value of the right kind", e.Num), true
	case *xml.SyntaxError:
		return timing.Say("the XML is not valid on line %d: %.100s", e.Line, term.Library(e.Msg)), true
	case *json.SyntaxError:
		return timing.Say("the JSON is not valid at byte %d", e.Offset), true
	case *json.UnmarshalTypeError:
		return timing.Say("the JSON has a value of the wrong kind at byte %d", e.Offset), true
	case flate.CorruptInputError:
		return timing.Say("the compressed data are damaged"), true
	case interface{ Unwrap() error }, interface{ Unwrap() []error }:
		return timing.Phrase{}, false // its own words would be lost
	}
	return knownCause(err)
}

func knownCause(err error) (timing.Phrase, bool) {
	for _, known := range knownCauses {
		if runtime.GOOS == "windows" && known.windows != 0 && errors.Is(err, known.windows) {
			return known.phrase, true
		}
		for _, cause := range known.causes {
			if errors.Is(err, cause) {
				return known.phrase, true
			}
		}
	}
	return timing.Phrase{}, false
}

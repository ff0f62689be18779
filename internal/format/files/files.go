// Package files reads users' files within the size limit, decodes their text, and
// writes files so that a failure never leaves half of one.
package files

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"retime/timing"
)

// MaxSize is the most that one file may hold, also once unzipped.
const MaxSize = 64 << 20

// ErrTooLarge reports a file of more than [MaxSize].
var ErrTooLarge = timing.Problem("larger than the limit of 64 MiB")

// Read returns a file's content. Its errors start with the path.
func Read(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, cause(err))
	}
	defer func() { _ = f.Close() }()
	info, err := f.Stat()
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", path, cause(err))
	case info.IsDir():
		return nil, timing.Problem("%s: is a folder, not a file", path)
	case info.Size() > MaxSize:
		return nil, fmt.Errorf("%s: %w", path, ErrTooLarge)
	}
	data, err := readAll(f, int(info.Size()))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, cause(err))
	}
	return data, nil
}

// ReadAll reads a stream, such as an unzipped one, and stops with [ErrTooLarge] at the limit.
func ReadAll(r io.Reader) ([]byte, error) { return readAll(r, 0) }

func readAll(r io.Reader, expected int) ([]byte, error) {
	buffer := bytes.NewBuffer(make([]byte, 0, expected+bytes.MinRead))
	if _, err := buffer.ReadFrom(io.LimitReader(r, MaxSize+1)); err != nil {
		return nil, err
	}
	if buffer.Len() > MaxSize {
		return nil, ErrTooLarge
	}
	return buffer.Bytes(), nil
}

// Write replaces a file, or leaves it as it was. It keeps an existing file's permissions,
// follows a symbolic link, and writes straight to a device or pipe.
func Write(path string, data []byte) error {
	if err := write(path, data); err != nil {
		return timing.Problem("cannot write %s: %w", path, cause(err))
	}
	return nil
}

func write(path string, data []byte) error {
	old, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return replace(path, data, nil)
	case err != nil:
		return err
	case old.IsDir():
		return timing.Problem("it is a folder")
	case !old.Mode().IsRegular():
		return os.WriteFile(path, data, 0o666) // a rename would replace the device itself
	case old.Mode().Perm()&0o200 == 0:
		return timing.Problem("the file is read-only")
	}
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	return replace(target, data, old)
}

func replace(path string, data []byte, old fs.FileInfo) error {
	f, err := createBeside(path)
	if errors.Is(err, fs.ErrNotExist) {
		return timing.Problem("the folder %s does not exist", filepath.Dir(path))
	}
	if err != nil {
		return err
	}
	if old != nil {
		_ = f.Chmod(old.Mode().Perm()) // some shared drives have no permissions to keep
	}
	if _, err = f.Write(data); err == nil {
		err = f.Sync()
	}
	if closing := f.Close(); err == nil {
		err = closing
	}
	if err == nil {
		err = os.Rename(f.Name(), path)
	}
	if err != nil {
		_ = os.Remove(f.Name())
	}
	return err
}

// createBeside differs from [os.CreateTemp] in leaving the permissions to the umask.
func createBeside(path string) (*os.File, error) {
	stem := filepath.Join(filepath.Dir(path), ".retime-"+strconv.Itoa(os.Getpid())+"-")
	for n := 0; ; n++ {
		f, err := os.OpenFile(stem+strconv.Itoa(n)+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if !errors.Is(err, fs.ErrExist) {
			return f, err
		}
	}
}

// Same reports whether two paths lead to one existing file.
func Same(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}

// cause drops the system call and the temporary name, which mean nothing to a user.
func cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	if e, ok := errors.AsType[*os.LinkError](err); ok {
		return e.Err
	}
	return err
}

// Absolute returns a path from the root, or the path itself where the working folder is not known. An empty one stays so.
func Absolute(path string) string {
	whole, err := filepath.Abs(path)
	if err != nil || path == "" {
		return path
	}
	return whole
}

// WithoutFolder takes a folder out of the paths in a message, for a page that names none.
func WithoutFolder(text, folder string) string {
	if folder == "" || folder == filepath.Dir(folder) { // the working folder or a root, which name nothing
		return text
	}
	return strings.ReplaceAll(text, folder+string(filepath.Separator), "")
}

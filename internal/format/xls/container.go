package xls

import (
	"bytes"
	"io"
	"strings"

	"github.com/richardlehane/mscfb"

	"retime/timing"
)

const (
	compoundSignature = "\xd0\xcf\x11\xe0"
	// maxDirectory allows 2000 streams. mscfb's memory grows as the square of their nesting.
	maxDirectory = 256 << 10
	// A link is one entry of a chain of sectors, and a mini sector is the least that a stream takes.
	linkSize, miniSector = 4, 64
	// readSize is small because mscfb's time grows as the square of the sectors in one read.
	readSize = 4096
)

// workbookStream takes the workbook's records out of their compound file ([MS-CFB]).
func workbookStream(data []byte) ([]byte, error) {
	source := &sectors{data: bytes.NewReader(data), left: maxDirectory}
	container, err := mscfb.New(source)
	if err != nil {
		return nil, source.explain(err)
	}
	streams := map[string]*mscfb.File{}
	for _, file := range container.File {
		if len(file.Path) == 0 {
			streams[strings.ToLower(file.Name)] = file
		}
	}
	file := streams["workbook"]
	if file == nil {
		file = streams["book"]
	}
	switch {
	case streams["encryptedpackage"] != nil:
		return nil, ErrEncrypted
	case file == nil:
		return nil, timing.Problem("is an Office file but not a workbook; copy its table into a spreadsheet and save it as .xlsx or CSV")
	case file.Size > int64(len(data)):
		return nil, errCutShort
	}
	source.left, source.seen = len(data), make([]bool, len(data)/miniSector+1)
	stream := make([]byte, file.Size)
	for at := 0; at < len(stream); at += readSize {
		if _, err := io.ReadFull(file, stream[at:min(at+readSize, len(stream))]); err != nil {
			return nil, source.explain(err)
		}
	}
	return stream, nil
}

// sectors watches what mscfb reads, since it follows a stream's chain round a loop, and
// would hand back the same sectors again as if they were the rest of the workbook.
type sectors struct {
	data  *bytes.Reader
	left  int    // bytes that may still be read, besides links
	seen  []bool // by mini sector; nil while the directory is read
	fault error  // kept because mscfb passes on only an error's text
}

func (s *sectors) ReadAt(p []byte, offset int64) (int, error) {
	n, err := s.data.ReadAt(p, offset)
	if err != nil {
		s.fault = errCutShort
		return n, err
	}
	if n == linkSize {
		return n, nil
	}
	for at := int(offset); s.seen != nil && at < int(offset)+n; at += miniSector {
		if s.seen[at/miniSector] {
			s.fault = damaged("its sectors form a loop")
		}
		s.seen[at/miniSector] = true
	}
	s.left -= n
	if s.left < 0 && s.fault == nil {
		s.fault = timing.Problem("its directory is over the limit of %d KiB; save it as .xlsx or CSV", maxDirectory>>10)
	}
	return n, s.fault
}

func (s *sectors) explain(err error) error {
	if s.fault != nil {
		return s.fault
	}
	return damaged("%v", err)
}

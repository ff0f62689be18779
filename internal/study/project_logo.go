package study

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image"
	_ "image/jpeg" // a logo's formats
	_ "image/png"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"retime/internal/format/files"
	"retime/timing"
)

// A logo is copied into every report, and prints a few centimetres wide.
const (
	mostLogoMegabytes  = 2
	mostLogoMegapixels = 25
)

// Logo is a picture, with the media type that its content shows it to have.
type Logo struct {
	MediaType string
	Data      []byte
}

// Project returns what the study says of its project, which may be nothing.
func (s *Study) Project() Project {
	if s.Document == nil || s.Document.Project == nil {
		return Project{}
	}
	return *s.Document.Project
}

// LogoFile is the path of the project's logo, or empty if it has none.
func (s *Study) LogoFile() string {
	if s.Project().Logo == "" {
		return ""
	}
	return locate(s.folder, s.Project().Logo)
}

// ReadLogo reads the project's logo, and returns nil if it has none. Only a file in the study's
// folder or below it will do, so that somebody else's study cannot put a private picture in a report.
func (s *Study) ReadLogo() (*Logo, error) {
	name := s.Project().Logo
	if name == "" {
		return nil, nil
	}
	if s.Document.LoadedLogo != nil {
		return RecogniseLogo(filepath.Base(name), s.Document.LoadedLogo)
	}
	if !filepath.IsLocal(locate(".", name)) {
		return nil, timing.Problem("project.logo: %q is not a path within the study's folder; copy the picture there, and give its name alone", name)
	}
	info, err := os.Stat(s.LogoFile())
	switch {
	case errors.Is(err, fs.ErrNotExist), err == nil && !info.Mode().IsRegular():
		return nil, timing.Problem("project.logo: there is no file %q beside the study", name)
	case err == nil && info.Size() > mostLogoMegabytes<<20:
		return nil, timing.Problem("project.logo: %q is larger than the limit of %d MB", name, mostLogoMegabytes)
	}
	data, err := files.Read(s.LogoFile())
	if err != nil {
		return nil, timing.Problem("project.logo: %w", err)
	}
	return RecogniseLogo(name, data)
}

// RecogniseLogo checks that a file's content is a picture that a report can hold.
func RecogniseLogo(name string, data []byte) (*Logo, error) {
	if len(data) > mostLogoMegabytes<<20 {
		return nil, timing.Problem("project.logo: %q is larger than the limit of %d MB", name, mostLogoMegabytes)
	}
	size, format, err := image.DecodeConfig(bytes.NewReader(data))
	switch {
	case errors.Is(err, image.ErrFormat) && isSVG(data):
		return &Logo{"image/svg+xml", data}, nil
	case err != nil || format != "png" && format != "jpeg":
		return nil, timing.Problem("project.logo: %q is not a whole PNG, JPEG or SVG picture", name)
	case float64(size.Width)*float64(size.Height) > mostLogoMegapixels*1e6:
		return nil, timing.Problem("project.logo: %q has more than the limit of %d million pixels", name, mostLogoMegapixels)
	}
	if _, _, err := image.Decode(bytes.NewReader(data)); err != nil {
		return nil, timing.Problem("project.logo: %q is not a whole PNG, JPEG or SVG picture", name)
	}
	return &Logo{"image/" + format, data}, nil
}

// isSVG reports whether a file is whole XML whose root is svg. A browser shows none that lacks its namespace.
func isSVG(data []byte) bool {
	decoder := xml.NewDecoder(bytes.NewReader(data))
	decoder.Strict = false // drawing programs declare entities of their own
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
	rooted := false
	for {
		token, err := decoder.Token()
		if err != nil {
			return rooted && errors.Is(err, io.EOF)
		}
		if start, ok := token.(xml.StartElement); ok && !rooted {
			if start.Name.Local != "svg" || start.Name.Space == "" {
				return false
			}
			rooted = true
		}
	}
}

package gps

import (
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"retime/internal/format/files"
	"retime/internal/rule/term"
	"retime/timing"
)

var gpxStart = regexp.MustCompile(`<(\w+:)?gpx[\s>]`)

// parseGPX reads each trk as a track. A new trkseg marks lost reception, which its times show too.
func parseGPX(name string, data []byte) ([]*Track, error) {
	text, err := files.Text(data)
	if err != nil {
		return nil, timing.Problem("%s: %w", name, err)
	}
	markup, err := files.ScreenXML([]byte(text))
	if err != nil {
		return nil, timing.Problem("%s:%d: %w", name, markup.Line, err)
	}
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil } // it is UTF-8 by now
	var tracks []*Track
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		start, _ := token.(xml.StartElement)
		switch {
		case start.Name.Local == "trk" && (len(tracks) == 0 || len(tracks[len(tracks)-1].Fixes) > 0):
			tracks = append(tracks, &Track{File: name, Name: strconv.Itoa(len(tracks) + 1), Clock: Universal})
		case start.Name.Local == "trkpt" && len(tracks) > 0:
			err = readPoint(decoder, &start, tracks[len(tracks)-1])
		}
		var syntax *xml.SyntaxError
		if errors.As(err, &syntax) {
			return nil, timing.Problem("%s:%d: the GPX is cut short or damaged: %s", name, syntax.Line, term.Library(syntax.Msg))
		}
		if err != nil {
			line, _ := decoder.InputPos()
			return nil, timing.Problem("%s:%d: %w", name, line, err)
		}
	}
	if len(tracks) == 1 {
		tracks[0].Name = ""
	}
	return tracks, nil
}

func readPoint(decoder *xml.Decoder, start *xml.StartElement, t *Track) error {
	var point struct {
		Latitude  string `xml:"lat,attr"`
		Longitude string `xml:"lon,attr"`
		Time      string `xml:"time"`
	}
	if err := decoder.DecodeElement(&point, start); err != nil {
		return err
	}
	if strings.TrimSpace(point.Time) == "" {
		t.Unusable++
		return nil
	}
	place, err := parsePlace(point.Latitude, point.Longitude)
	if err != nil {
		return err
	}
	at, err := parseStamp(point.Time)
	if err != nil {
		return err
	}
	if at.clock < Local { // GPX is in UTC whether it says so or not, but it must have a date
		return notATime(point.Time)
	}
	t.add(Fix{place, at.readings[0]})
	return nil
}

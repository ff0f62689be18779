package logfile

import (
	"slices"
	"strings"

	"retime/internal/format/table"
	"retime/internal/rule"
	"retime/timing"
)

// role is what a column holds.
type role int

const (
	ofTime role = iota
	ofCode
	ofParameter
	ofSignal
	ofNumber
	ofDate
	ofNothing
)

// columnNames lists the names of each role, the surest first: beside EventCode, EventId is a row's key.
var columnNames = [ofNothing][]string{
	ofTime:      strings.Fields("timestamp datetime eventtimestamp eventdatetime eventtime datahora dataehora time ts hora horario date data"),
	ofCode:      strings.Fields("eventcode eventtypeid eventtype code eventid event codigodoevento codigo evento"),
	ofParameter: strings.Fields("eventparam eventparameter parameter param parametro"),
	ofSignal: strings.Fields("signalid locationidentifier deviceid locationid signal signalnumber intersectionid intersectionnumber " +
		"intersection intid controllerid controller device location siteid site tsc semaforo cruzamento controlador"),
	ofNumber: strings.Fields("msgidx"),
	ofDate:   strings.Fields("date eventdate data"),
}

// layout says where each role's column is, or −1.
type layout [ofNothing]int

// layoutOf reads a header, and reports whether it has all that an event needs.
func layoutOf(header []string) (l layout, complete bool) {
	keys := make([]string, len(header))
	for i, name := range header {
		keys[i] = strings.ReplaceAll(table.Bare(strings.Trim(name, "[]")), " ", "")
	}
	for r, names := range columnNames {
		l[r] = -1
		for _, name := range slices.Backward(names) {
			if i := slices.Index(keys, name); i >= 0 {
				l[r] = i
			}
		}
	}
	if l[ofDate] == l[ofTime] {
		l[ofDate] = -1
	}
	return l, l[ofTime] >= 0 && l[ofCode] >= 0 && l[ofParameter] >= 0
}

func noColumns() error {
	return noLog{timing.Problem("no header names the columns of an event log, such as SignalID, Timestamp, EventCode and EventParam")}
}

// doubtColumns warns if a column that is not read may be the one that tells signals apart.
func (s *source) doubtColumns(l layout, header []string) {
	for i, name := range header {
		if l[ofSignal] < 0 && name != "" && !slices.Contains(l[:], i) {
			s.warn(rule.NoSignalColumn, timing.Say("%s: all events are taken for one signal's; if a column such as %.40q names the signal, call it SignalID", s.path, name))
			return
		}
	}
}

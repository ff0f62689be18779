package priority

import (
	"cmp"
	"errors"
	"slices"

	"retime/internal/format/table"
)

// Survey is what was timed at one site.
type Survey struct {
	Site     string // empty if the sheets name none
	Gaps     []GapCount
	Headways []HeadwayCount
}

const (
	longestGap     = 600 // seconds
	longestHeadway = 30
	mostCounted    = 1e6
)

var siteColumn = table.Column{Name: "site", Also: []string{"junction", "intersection", "local", "interseção", "cruzamento"}}

// surveys gathers records by site, in order of first appearance.
type surveys struct {
	list   []*Survey
	index  map[string]*Survey
	unread []string
}

func (s *surveys) at(r table.Record) *Survey {
	site := r.Text("site")
	if s.index[site] == nil {
		s.index[site] = &Survey{Site: site}
		s.list = append(s.list, s.index[site])
	}
	return s.index[site]
}

// ReadSurveys reads sheets of gaps and sheets of follow-up headways. It also returns the names of the columns that it passed over.
func ReadSurveys(sheets []*table.Sheet) ([]*Survey, []string, error) {
	found := &surveys{index: map[string]*Survey{}}
	for _, sheet := range sheets {
		err := found.readGaps(sheet)
		if _, missing := errors.AsType[*table.MissingError](err); missing {
			other := found.readHeadways(sheet)
			if _, missing := errors.AsType[*table.MissingError](other); !missing {
				err = other
			}
		}
		if err != nil {
			return nil, nil, err
		}
	}
	return found.list, found.unread, nil
}

// seconds reads a column of times.
func seconds(t *table.Table, r table.Record, column string, longest float64) (float64, error) {
	scale, err := t.Scale(column, table.Durations())
	if err != nil {
		return 0, err
	}
	scale = cmp.Or(scale, 1)
	value, err := r.Number(column, 0, longest/scale)
	return value * scale, err
}

// tally reads a count, for which a blank or a dash is none.
func tally(r table.Record, column string) (float64, error) {
	if table.IsBlank(r.Text(column)) {
		return 0, nil
	}
	n, err := r.Count(column, mostCounted)
	return float64(n), err
}

// readGaps takes classes with their counts or, without a column of rejections, one gap to a row.
func (s *surveys) readGaps(sheet *table.Sheet) error {
	t, err := sheet.Table(siteColumn,
		table.Column{Name: "gap", Also: []string{"brecha", "intervalo", "lag"}, Required: true}.In(table.Durations()),
		table.Column{Name: "accepted", Also: []string{"aceitas", "aceita", "aceitos", "aceito"}, Required: true},
		table.Column{Name: "rejected", Also: []string{"rejeitadas", "rejeitada", "rejeitados", "rejeitado"}})
	if err != nil {
		return err
	}
	for _, r := range t.Records {
		var c GapCount
		var faults [3]error
		c.Gap, faults[0] = seconds(t, r, "gap", longestGap)
		if t.Has("rejected") {
			c.Accepted, faults[1] = tally(r, "accepted")
			c.Rejected, faults[2] = tally(r, "rejected")
		} else {
			var taken bool
			if taken, faults[1] = r.Yes("accepted"); taken {
				c.Accepted = 1
			}
			c.Rejected = 1 - c.Accepted
		}
		if err := cmp.Or(faults[:]...); err != nil {
			return err
		}
		site := s.at(r)
		site.Gaps = append(site.Gaps, c)
	}
	return s.finish(t)
}

func (s *surveys) readHeadways(sheet *table.Sheet) error {
	t, err := sheet.Table(siteColumn,
		table.Column{Name: "headway", Also: []string{"follow up", "intervalo de seguimento", "seguimento"}, Required: true}.In(table.Durations()),
		table.Column{Name: "count", Also: []string{"frequency", "frequência", "quantidade"}})
	if err != nil {
		return err
	}
	for _, r := range t.Records {
		c := HeadwayCount{Count: 1}
		if c.Headway, err = seconds(t, r, "headway", longestHeadway); err == nil && t.Has("count") {
			c.Count, err = tally(r, "count")
		}
		if err != nil {
			return err
		}
		site := s.at(r)
		site.Headways = append(site.Headways, c)
	}
	return s.finish(t)
}

// finish refuses a blank among named sites, which would split one site's sample in two.
func (s *surveys) finish(t *table.Table) error {
	s.unread = append(s.unread, t.Others...)
	blank := slices.IndexFunc(t.Records, func(r table.Record) bool { return r.Text("site") == "" })
	if blank >= 0 && len(s.list) > 1 {
		return t.Records[blank].Errorf("the site is not named here, although it is elsewhere")
	}
	return nil
}

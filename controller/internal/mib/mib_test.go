package mib

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"retime/internal/testenv"
)

// The reference list was computed from the text of the MIBs.
func TestObjectsMatchTheStandard(t *testing.T) {
	rows, err := csv.NewReader(bytes.NewReader(testenv.ReadCorpus(t, "protocols/ntcip-objects.csv"))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	found := 0
	for _, row := range rows {
		o := Find(row[0])
		if o == nil {
			continue
		}
		found++
		indexes := map[bool]int{true: 1}[o.Rows != ""] + map[bool]int{true: 1}[o.Columns != ""]
		wantIndexes := map[bool]int{true: strings.Count(row[2], ".") + 1}[row[2] != "0"]
		if o.OID() != "."+row[1] || indexes != wantIndexes || o.Writable() != (row[7] == "read-write") || o.V3 == strings.Contains(row[9], "v02") {
			t.Errorf("%+v differs from %v", *o, row)
		}
		if o.Syntax == Integer && row[4] != "" && fmt.Sprint(o.Min, o.Max) != row[4]+" "+row[5] {
			t.Errorf("%s ranges from %d to %d, want %s to %s", o.Name, o.Min, o.Max, row[4], row[5])
		}
		if o.PerSecond != 0 && o.PerSecond != map[string]int{"second": 1, "0.1 second": 10}[row[6]] {
			t.Errorf("%s has %d units in a second, want %s", o.Name, o.PerSecond, row[6])
		}
	}
	// RFC 1213, section 6.1.
	for name, oid := range map[string]string{"sysDescr": ".1.3.6.1.2.1.1.1", "sysName": ".1.3.6.1.2.1.1.5", "sysLocation": ".1.3.6.1.2.1.1.6"} {
		if Find(name).OID() == oid {
			found++
		}
	}
	if found != len(Objects) {
		t.Errorf("the standard has %d of our %d objects", found, len(Objects))
	}
}

func FuzzSettingJSON(f *testing.F) {
	f.Add(`{"Key":"splitTime.2.6","Value":44}`)
	f.Add(`{"Key":"sequenceData.1.1","Value":[1,2,200]}`)
	f.Add(`{"Key":"splitTime.2","Value":[300]}`)
	f.Fuzz(func(t *testing.T, text string) {
		var s, again Setting
		if json.Unmarshal([]byte(text), &s) != nil || s.Key == (Key{}) {
			return
		}
		data, _ := json.Marshal(s)
		if err := json.Unmarshal(data, &again); err != nil || again != s || strings.Contains(s.Key.Label()+s.Key.Format(Value{}), "%!") {
			t.Errorf("%v became %v, %v", s, again, err)
		}
	})
}

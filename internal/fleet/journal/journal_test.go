package journal

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"

	"go.etcd.io/bbolt"

	"retime/controller"
	"retime/internal/testenv"
)

func all(string) bool { return true }

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func record(address string) *controller.Record {
	r := new(controller.Record)
	if err := json.Unmarshal([]byte(`{"state": "pending", "steps": [{"changes": [{"key": "sequenceData.2.1", "old": 0, "new": [2, 1, 200]},
		{"key": "timeBaseScheduleDate.1", "old": 4294967294, "new": 0}]}]}`), r); err != nil {
		panic(err)
	}
	r.Signal, r.Address = "signal "+address, address
	return r
}

func TestRecordsSavedTogetherAreAllKept(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "state")
	j, err := Lock(dir)
	check(t, err)
	defer func() { check(t, j.Close()) }()
	check(t, j.Begin([]*controller.Record{record("elsewhere")}))
	var records []*controller.Record
	for i := range 50 {
		records = append(records, record(fmt.Sprintf("%02d", i)))
	}
	check(t, j.Begin(records))
	var wg sync.WaitGroup
	for _, r := range records {
		wg.Go(func() {
			r.State = controller.Stored
			if err := j.Save(r); err != nil {
				t.Error(err)
			}
		})
	}
	wg.Wait()
	entries, err := Read(dir, func(address string) bool { return address != "elsewhere" }) // while the lock is held
	if err != nil || len(entries) != 1 || entries[0].Push != 2 || !reflect.DeepEqual(entries[0].Records, records) {
		t.Errorf("read %+v, %v", entries, err)
	}
}

func TestOnlyOneHoldsTheLock(t *testing.T) {
	dir := t.TempDir()
	first, err := Lock(dir)
	check(t, err)
	if _, err := Lock(dir); !errors.Is(err, ErrLocked) {
		t.Errorf("error is %v", err)
	}
	check(t, first.Close())
	second, err := Lock(dir)
	check(t, err)
	check(t, second.Close())
}

// sample lays out testdata/v1/journal.json, which lists the buckets of a version 1 journal.
func sample(t testing.TB, edit func(string) string) string {
	text, err := os.ReadFile(filepath.Join(testenv.Root(), "testdata", "v1", "journal.json"))
	check(t, err)
	var content struct {
		Version         string
		Pushes, Records []json.RawMessage
	}
	check(t, json.Unmarshal([]byte(edit(string(text))), &content))
	dir := t.TempDir()
	db, err := bbolt.Open(filepath.Join(dir, "journal.db"), 0o600, nil)
	check(t, err)
	check(t, db.Update(func(tx *bbolt.Tx) error {
		meta, _ := tx.CreateBucket([]byte("meta"))
		err := meta.Put([]byte("version"), []byte(content.Version))
		for name, values := range map[string][]json.RawMessage{"pushes": content.Pushes, "records": content.Records} {
			bucket, _ := tx.CreateBucket([]byte(name))
			for _, value := range values {
				var key struct {
					Push    byte
					Address string
				}
				err = errors.Join(err, json.Unmarshal(value, &key), bucket.Put(append([]byte{0, 0, 0, 0, 0, 0, 0, key.Push}, key.Address...), value))
			}
		}
		return err
	}))
	check(t, db.Close())
	return dir
}

func TestVersion1IsStillRead(t *testing.T) {
	entries, err := Read(sample(t, strings.Clone), all)
	check(t, err)
	east, west := entries[0].Records[0], entries[0].Records[1]
	if len(entries) != 1 || entries[0].Time.Hour() != 9 || west.State != controller.Writing ||
		len(west.Changes()) != 2 || west.Changes()[1].New.Octets != "\x02\x01\x04" {
		t.Errorf("read %+v\n%+v\n%+v", entries, west, east)
	}
	for want, r := range map[string]*controller.Record{`"opened":"writing"`: west, `"spare_holds":1`: east, `"idle":9,"scratch":true`: east} {
		if data, err := json.Marshal(r); err != nil || !strings.Contains(string(data), want) {
			t.Errorf("%s is lost from %s, %v", want, data, err)
		}
	}
}

func TestAJournalThatCannotBeTrustedIsAnError(t *testing.T) {
	replace := func(from, to string) string {
		return sample(t, func(text string) string { return strings.Replace(text, from, to, 1) })
	}
	rewrite := func(change func([]byte) []byte) string {
		path := filepath.Join(sample(t, strings.Clone), "journal.db")
		data, err := os.ReadFile(path)
		check(t, errors.Join(err, os.WriteFile(path, change(data), 0o600)))
		return filepath.Dir(path)
	}
	for name, dir := range map[string]string{
		"later version": replace(`"version": "1"`, `"version": "2"`),
		"unknown key":   replace("patternCycleTime.1", "cycle.1"),
		"other file":    rewrite(func([]byte) []byte { return []byte("not a journal") }),
		"cut short":     rewrite(func(data []byte) []byte { return data[:2*os.Getpagesize()] }),
		"zeroed":        rewrite(func(data []byte) []byte { clear(data[2*os.Getpagesize():]); return data }),
	} {
		if entries, err := Read(dir, all); err == nil || !strings.Contains(err.Error(), "journal.db") {
			t.Errorf("%s: read %v, %v", name, entries, err)
		}
	}
}

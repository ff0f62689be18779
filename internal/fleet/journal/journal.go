// Package journal keeps on disk what every push found and wrote, so that it can be undone,
// even after the process was killed.
package journal

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"time"

	"go.etcd.io/bbolt"

	"retime/controller"
	"retime/timing"
)

// The file is a bbolt database. Bucket "meta" holds "version". Bucket "pushes" holds an
// Entry as JSON under its number, as 8 bytes, high first; "records" holds each
// controller.Record under that number followed by its address.
const (
	version  = "1"
	fileName = "journal.db"
	lockName = "push.lock"
)

var (
	metaBucket    = []byte("meta")
	pushesBucket  = []byte("pushes")
	recordsBucket = []byte("records")
	versionKey    = []byte("version")
)

// ErrLocked means that another process is pushing or rolling back.
var ErrLocked = timing.Problem("another push or rollback is running; try again when it has ended")

// Entry is one push.
type Entry struct {
	Push    int                  `json:"push"`
	Time    time.Time            `json:"time"`
	User    string               `json:"user,omitempty"`
	Study   string               `json:"study"`
	Plan    string               `json:"plan,omitempty"`
	Periods []string             `json:"periods"`
	Records []*controller.Record `json:"-"`
}

// Journal is the right to change controllers, and the place to record it. The database
// itself is open only for moments, so that history can be read during a push.
type Journal struct {
	// Next describes the push that Begin will add.
	Next Entry

	dir  string
	lock *os.File

	writing sync.Mutex
	mu      sync.Mutex
	batch   *batch
}

// batch is records that share one flush to disk.
type batch struct {
	values map[string][]byte
	err    error
}

// Lock takes the journal of a folder for this process. The system lets go of it when the
// process ends, however that happens.
func Lock(dir string) (*Journal, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, timing.Problem("cannot make the journal's folder: %w", err)
	}
	lock, err := lockFile(filepath.Join(dir, lockName))
	if errors.Is(err, ErrLocked) {
		return nil, err
	}
	if err != nil {
		return nil, timing.Problem("cannot lock the journal in %s: %w", dir, err)
	}
	return &Journal{dir: dir, lock: lock}, nil
}

// Close lets go of the lock.
func (j *Journal) Close() error { return j.lock.Close() }

func open(path string, readOnly bool) (*bbolt.DB, error) {
	if !readOnly && absent(path) {
		if err := create(path); err != nil {
			return nil, err
		}
	}
	return bbolt.Open(path, 0o600, &bbolt.Options{ReadOnly: readOnly, Timeout: 10 * time.Second})
}

func absent(path string) bool {
	info, err := os.Stat(path)
	return errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() == 0
}

// create makes an empty database under another name first. One that a full disk had cut
// short could never be opened again.
func create(path string) error {
	draft := path + ".new"
	_ = os.Remove(draft) // from a run that was killed
	defer func() { _ = os.Remove(draft) }()
	db, err := bbolt.Open(draft, 0o600, nil)
	if err != nil {
		return err
	}
	if err := db.Close(); err != nil {
		return err
	}
	return os.Rename(draft, path)
}

// use runs one transaction on the journal in a folder.
func use(dir string, readOnly bool, do func(*bbolt.Tx) error) (err error) {
	path := filepath.Join(dir, fileName)
	defer func() {
		// bbolt panics on pages that are damaged.
		if r := recover(); r != nil {
			err = timing.Problem("it is damaged (%v)", r)
		}
		if err != nil {
			err = timing.Problem("journal %s: %w", path, err)
		}
	}()
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true)) // a file cut short faults in its mapping
	db, err := open(path, readOnly)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	checked := func(tx *bbolt.Tx) error {
		if meta := tx.Bucket(metaBucket); meta != nil && string(meta.Get(versionKey)) != version {
			return timing.Problem("its format is version %q, and this retime reads version %s", meta.Get(versionKey), version)
		}
		return do(tx)
	}
	if readOnly {
		return db.View(checked)
	}
	return db.Update(checked)
}

func pushKey(push int) []byte { return binary.BigEndian.AppendUint64(nil, uint64(push)) }

func recordKey(r *controller.Record) []byte { return append(pushKey(r.Push), r.Address...) }

func put(b *bbolt.Bucket, key []byte, value any) error {
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return b.Put(key, data)
}

// Begin implements [controller.Journal].
func (j *Journal) Begin(records []*controller.Record) error {
	j.writing.Lock()
	defer j.writing.Unlock()
	err := use(j.dir, false, func(tx *bbolt.Tx) error {
		for _, name := range [][]byte{metaBucket, pushesBucket, recordsBucket} {
			if _, err := tx.CreateBucketIfNotExists(name); err != nil {
				return err
			}
		}
		n, err := tx.Bucket(pushesBucket).NextSequence()
		j.Next.Push, j.Next.Time = int(n), time.Now().Truncate(time.Second)
		err = errors.Join(err, tx.Bucket(metaBucket).Put(versionKey, []byte(version)), put(tx.Bucket(pushesBucket), pushKey(j.Next.Push), j.Next))
		for _, r := range records {
			r.Push = j.Next.Push
			err = errors.Join(err, put(tx.Bucket(recordsBucket), recordKey(r), r))
		}
		return err
	})
	// A new file survives a power cut only once its folder is on disk too. Windows has no such call.
	if folder, openErr := os.Open(j.dir); openErr == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
	return err
}

// Save implements [controller.Journal]. Records that arrive during a flush share the next.
func (j *Journal) Save(r *controller.Record) error {
	data, err := json.Marshal(r)
	if err != nil {
		return err
	}
	j.mu.Lock()
	if j.batch == nil {
		j.batch = &batch{values: map[string][]byte{}}
	}
	mine := j.batch
	mine.values[string(recordKey(r))] = data
	j.mu.Unlock()

	j.writing.Lock()
	defer j.writing.Unlock()
	j.mu.Lock()
	first := j.batch == mine
	if first {
		j.batch = nil
	}
	j.mu.Unlock()
	if first {
		mine.err = use(j.dir, false, func(tx *bbolt.Tx) error {
			records := tx.Bucket(recordsBucket)
			if records == nil {
				return timing.Problem("it has been emptied")
			}
			var err error
			for key, value := range mine.values {
				err = errors.Join(err, records.Put([]byte(key), value))
			}
			return err
		})
	}
	return mine.err
}

// Read returns the pushes in a folder's journal, oldest first, with the records of those
// addresses for which keep holds. A push that has none of them is left out.
func Read(dir string, keep func(address string) bool) ([]Entry, error) {
	if absent(filepath.Join(dir, fileName)) {
		return nil, nil
	}
	var entries []Entry
	err := use(dir, true, func(tx *bbolt.Tx) error {
		records, pushes := tx.Bucket(recordsBucket), tx.Bucket(pushesBucket)
		if records == nil || pushes == nil {
			return nil
		}
		return records.ForEach(func(key, value []byte) error {
			if len(key) < 8 || !keep(string(key[8:])) {
				return nil
			}
			r := new(controller.Record)
			if err := json.Unmarshal(value, r); err != nil {
				return timing.Problem("a record is damaged: %w", err)
			}
			if len(entries) == 0 || entries[len(entries)-1].Push != r.Push {
				entries = append(entries, Entry{})
				if err := json.Unmarshal(pushes.Get(key[:8]), &entries[len(entries)-1]); err != nil {
					return timing.Problem("push %d is damaged: %w", r.Push, err)
				}
			}
			last := &entries[len(entries)-1]
			last.Records = append(last.Records, r)
			return nil
		})
	})
	for _, e := range entries {
		slices.SortStableFunc(e.Records, func(a, b *controller.Record) int { return strings.Compare(a.Signal, b.Signal) })
	}
	return entries, err
}

// Forgetful is a journal that keeps nothing, for rehearsals.
type Forgetful struct{}

// Begin implements [controller.Journal].
func (Forgetful) Begin([]*controller.Record) error { return nil }

// Save implements [controller.Journal].
func (Forgetful) Save(*controller.Record) error { return nil }

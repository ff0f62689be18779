// Package ntcip reaches signal controllers that follow NTCIP 1202 (v02 or v03) and 1201,
// over SNMP v1 or v2c. It uses the standards' own objects only. It has been tried on
// simulators and on net-snmp's agent, and on no real controller.
package ntcip

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/gosnmp/gosnmp"

	"retime/controller"
	"retime/controller/internal/address"
	"retime/controller/internal/mib"
	"retime/controller/internal/mishap"
	"retime/controller/internal/snmp"
	"retime/timing"
)

// Options are the secrets and the patience of a connection.
type Options struct {
	Community      string // "public" if empty
	WriteCommunity string // Community if empty
	Link           controller.Link
	// Linger is how long after a write a copy of it, made by the network, is still expected.
	// Zero means the link's timeout, up to a second. Negative suits a link that makes no copies.
	Linger time.Duration
}

type device struct {
	session
	address Address
	options Options
	// hasTransactions says that the controller has them, and transactions that they are used.
	hasTransactions, transactions bool
	// showsBuffer says that a read in a transaction gives the new values, though they are not live.
	showsBuffer bool
	// signed says that the agent takes 32-bit masks as signed numbers.
	signed bool
	// readBatch and writeBatch shrink when the agent says tooBig.
	readBatch, writeBatch int
	// numeric holds the type in which the agent gave each number, to write it the same way.
	numeric map[string]gosnmp.Asn1BER
	// openings holds the ids of the commands to open a transaction, of which copies may still
	// come. lostOpening says that one of them seemed lost.
	openings    []uint32
	lostOpening bool
}

var _ controller.Guarded = (*device)(nil)

// New returns the device at an address. It sends nothing until it is probed.
func New(a Address, o Options) controller.Device {
	o.Community = cmp.Or(o.Community, "public")
	o.WriteCommunity = cmp.Or(o.WriteCommunity, o.Community)
	o.Link.Timeout, o.Link.Attempts = address.Patience(cmp.Or(a.Timeout, o.Link.Timeout), o.Link.Attempts)
	o.Linger = cmp.Or(o.Linger, min(o.Link.Timeout, time.Second))
	batch := cmp.Or(a.Batch, 16)
	return &device{session: session{host: a.Host, link: o.Link}, address: a, options: o,
		readBatch: batch, writeBatch: batch, numeric: map[string]gosnmp.Asn1BER{}}
}

func (d *device) Close() error { return d.close() }

func (d *device) Probe(ctx context.Context) (controller.Traits, error) {
	if err := d.open(ctx); err != nil {
		return controller.Traits{}, err
	}
	if err := d.findVersion(ctx); err != nil {
		return controller.Traits{}, err
	}
	maker, model := mib.At(mib.ModuleMake, 1), mib.At(mib.ModuleModel, 1)
	db, err := d.Read(ctx, []mib.Key{mib.At(mib.Transaction), maker, model})
	d.hasTransactions = db.Has(mib.Transaction)
	d.transactions = d.hasTransactions && !d.address.NoTransactions
	return controller.Traits{Name: d.printable(db[maker].Octets + " " + db[model].Octets), Atomic: d.transactions}, err
}

// findVersion tries v1, which every NTCIP device must speak, in turn with v2c. An agent
// ignores a version that it lacks, just as it ignores a wrong community.
func (d *device) findVersion(ctx context.Context) error {
	versions := map[string][]gosnmp.SnmpVersion{"1": {gosnmp.Version1}, "2c": {gosnmp.Version2c}}[d.address.Version]
	if versions == nil {
		versions = []gosnmp.SnmpVersion{gosnmp.Version1, gosnmp.Version2c}
	}
	request := d.request(gosnmp.GetRequest, d.options.Community, queries(mib.Scalars(mib.MaxPhases)))
	request.Version = versions[0]
	sent := 0
	reply, err := d.repeat(ctx, request, func() error {
		sent++
		request.Version = versions[sent%len(versions)]
		return nil
	})
	if errors.Is(err, controller.ErrUnreachable) {
		return timing.Problem("%w (a wrong SNMP community looks the same)", err)
	}
	if err == nil {
		d.version = reply.Version
	}
	return err
}

// printable makes a device's own text fit to show, and keeps it from echoing a secret.
func (d *device) printable(text string) string {
	text = strings.NewReplacer(d.options.Community, "***", d.options.WriteCommunity, "***").Replace(text)
	return strings.Join(strings.FieldsFunc(strings.ToValidUTF8(text, "?"), func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }), " ")
}

// Redact keeps a controller's name or location from showing a community. The usual one is no
// secret, and is part of many a street's name.
func (d *device) Redact(text string) string {
	for _, community := range []string{d.options.Community, d.options.WriteCommunity} {
		if community != "public" {
			text = strings.ReplaceAll(text, community, "***")
		}
	}
	return text
}

func queries(keys []mib.Key) []gosnmp.SnmpPDU {
	bindings := make([]gosnmp.SnmpPDU, len(keys))
	for i, k := range keys {
		bindings[i] = gosnmp.SnmpPDU{Name: snmp.OID(k), Type: gosnmp.Null}
	}
	return bindings
}

func (d *device) Read(ctx context.Context, keys []controller.Key) (controller.Database, error) {
	db := controller.Database{}
	keys = slices.DeleteFunc(slices.Clone(keys), func(k mib.Key) bool { return !k.Valid() })
	for len(keys) > 0 {
		n := min(len(keys), d.readBatch)
		if err := d.get(ctx, keys[:n], db); err != nil {
			return nil, err
		}
		keys = keys[n:]
	}
	return db, nil
}

// get reads one batch. In v1 a single absent object fails the whole request.
func (d *device) get(ctx context.Context, keys []mib.Key, db mib.Database) error {
	if len(keys) == 0 {
		return nil
	}
	reply, err := d.repeat(ctx, d.request(gosnmp.GetRequest, d.options.Community, queries(keys)), nil)
	if err != nil {
		return err
	}
	at := int(reply.ErrorIndex) - 1
	switch {
	case reply.Error == gosnmp.NoError:
		return d.keep(keys, reply.Variables, db)
	case len(keys) == 1 && (reply.Error == gosnmp.NoSuchName || reply.Error == gosnmp.GenErr && d.mayLack(keys[0])):
		return nil
	case len(keys) == 1:
		return timing.Problem("reading %s: the controller answers %s", mib.Name(keys[0]), errorName(reply.Error))
	case reply.Error == gosnmp.NoSuchName && at >= 0 && at < len(keys):
		// Asking for the culprit alone guards against an index that is off by one.
		if err := d.get(ctx, keys[at:at+1], db); err != nil {
			return err
		}
		return d.get(ctx, slices.Delete(slices.Clone(keys), at, at+1), db)
	}
	half := (len(keys) + 1) / 2
	if reply.Error == gosnmp.TooBig {
		d.readBatch = min(d.readBatch, half)
	}
	if err := d.get(ctx, keys[:half], db); err != nil {
		return err
	}
	return d.get(ctx, keys[half:], db)
}

// mayLack reports whether genErr can stand for "no such object", as it does with some agents.
// It cannot for one that a plan rests on in every edition, or that the agent has given before.
func (d *device) mayLack(k mib.Key) bool {
	if _, given := d.numeric[k.Object]; given {
		return false
	}
	o := mib.Find(k.Object)
	return o.V3 || o.Syntax == mib.Text || k.Object == mib.SetID || k.Object == mib.Transaction && d.address.NoTransactions
}

func (d *device) keep(keys []mib.Key, bindings []gosnmp.SnmpPDU, db mib.Database) error {
	for i, b := range bindings {
		if snmp.Absent(b) {
			continue
		}
		value, ok := snmp.Value(keys[i], b)
		if !ok {
			return timing.Problem("reading %s: the controller sends a value of type %s", mib.Name(keys[i]), b.Type)
		}
		if o := mib.Find(keys[i].Object); o.Syntax == mib.Integer {
			d.numeric[o.Name] = b.Type
			if o.Max == 1<<32-1 {
				d.signed = d.signed || value.Number < 0
				value.Number = int64(uint32(value.Number))
			}
		}
		db[keys[i]] = mib.Unpadded(keys[i], value)
	}
	return nil
}

func (d *device) Check(s controller.Setting) error { return s.Key.Check(s.Value) }

func (d *device) Write(ctx context.Context, settings []controller.Setting) error {
	return d.WriteIf(ctx, settings, func() error { return nil })
}

// WriteIf calls check inside the transaction, where a read still gives the stored values
// and no other writer can commit (NTCIP 1201, dbCreateTransaction).
func (d *device) WriteIf(ctx context.Context, settings []controller.Setting, check func() error) error {
	for _, s := range settings {
		if err := d.Check(s); err != nil {
			return err
		}
	}
	var err error
	if d.transactions && slices.ContainsFunc(settings, func(s mib.Setting) bool { return mib.Find(s.Key.Object).InDatabase() }) {
		err = d.transact(ctx, settings, check)
	} else {
		err = check()
		if err == nil {
			err = d.set(ctx, settings, nil)
		}
	}
	if errors.Is(err, controller.ErrUnreachable) {
		return err
	}
	return errors.Join(err, d.outwaitStrays(context.WithoutCancel(ctx)))
}

// set writes in batches. Before each one, and each resend, it calls guard, if set.
func (d *device) set(ctx context.Context, settings []mib.Setting, guard func() error) error {
	for len(settings) > 0 {
		request, err := d.setRequest(settings)
		if err == nil && guard != nil {
			err = guard()
		}
		if err != nil {
			return err
		}
		reply, err := d.repeat(ctx, request, guard)
		if err != nil {
			return err
		}
		switch n := len(request.Variables); {
		case reply.Error == gosnmp.NoError:
			settings = settings[n:]
		case reply.Error == gosnmp.TooBig && n > 1:
			d.writeBatch = (n + 1) / 2
		case reply.ErrorIndex > 0 && int(reply.ErrorIndex) <= n:
			s := settings[reply.ErrorIndex-1]
			if d.signed || s.Value.Number <= math.MaxInt32 {
				return refusedValue(s, reply.Error)
			}
			d.signed = true // try the other form; the read-back shows whether it was understood
		default:
			return timing.Problem("the controller refuses the write: %s", errorName(reply.Error))
		}
	}
	return nil
}

func refusedValue(s mib.Setting, code gosnmp.SNMPError) error {
	if s.Key.Object == mib.EventAction && s.Value == (mib.Value{}) {
		return timing.Problem("%w: %s", mishap.NoBlank, errorName(code))
	}
	return timing.Problem("the controller refuses %s of %s: %s", mib.Name(s.Key), mib.Show(s.Key, s.Value), errorName(code))
}

// setRequest takes as many of the first settings as fit a batch and the smallest message.
func (d *device) setRequest(settings []mib.Setting) (*gosnmp.SnmpPacket, error) {
	request := d.request(gosnmp.SetRequest, d.options.WriteCommunity, nil)
	for _, s := range settings[:min(len(settings), d.writeBatch)] {
		b := snmp.Binding(s.Key, s.Value)
		b.Type = cmp.Or(d.numeric[s.Key.Object], b.Type)
		if d.signed && b.Type == gosnmp.Integer && s.Value.Number > math.MaxInt32 {
			b.Value = int64(int32(s.Value.Number))
		}
		request.Variables = append(request.Variables, b)
	}
	for {
		data, err := snmp.Encode(request)
		if err != nil || len(data) <= snmp.MinMessage || len(request.Variables) == 1 {
			return request, err
		}
		request.Variables = request.Variables[:len(request.Variables)-1]
	}
}

// errorName spells an error as the RFCs do.
func errorName(e gosnmp.SNMPError) string {
	if e > gosnmp.InconsistentName {
		return fmt.Sprintf("error %d", e)
	}
	name := e.String()
	return strings.ToLower(name[:1]) + name[1:]
}

package controller_test

import (
	"context"
	"strconv"
	"strings"
	"testing"
	"time"

	"retime/controller"
	"retime/controller/internal/mib"
	"retime/controller/simulator"
	"retime/timing"
)

func TestClocksAreSet(t *testing.T) {
	ctx := context.Background()
	for _, k := range []kind{viaNTCIP, viaSpare, viaModbus} {
		t.Run(k.name, func(t *testing.T) {
			t.Parallel()
			r := newRig(t, k, west)
			u := r.units[0]
			setting := controller.PrepareClocks(ctx, r.connect())
			if !hasFinding(setting.Statuses[0].Findings, timing.Warning, "clock-drift") || u.writes.Load() > 0 {
				t.Fatalf("preparing wrote, or found %v", setting.Statuses[0].Findings)
			}
			check(t, setting.Apply(ctx))
			from, told := time.Now().Unix(), int64(u.number(mib.GlobalTime))
			if k.framing == "" {
				words := strings.Fields(expect(t, true, `\d`, "snmpget -v1 -c public -Oqv "+u.host+" D.6.3.1.0"))
				told, _ = strconv.ParseInt(words[len(words)-1], 10, 64)
			}
			if told < from-2 || told > time.Now().Unix() || hasFinding(setting.Statuses[0].Findings, timing.Warning, "clock-drift") {
				t.Errorf("at %d its clock shows %d", from, told)
			}
			r.wantUnchanged()
		})
	}
}

func TestAClockThatStaysWrongIsAnError(t *testing.T) {
	t.Parallel()
	r := newRig(t, viaNTCIP, west)
	r.units[0].onWrites(simulator.Forget)
	err := controller.PrepareClocks(context.Background(), r.connect()).Apply(context.Background())
	if err == nil || !strings.Contains(err.Error(), "still") {
		t.Errorf("error is %v", err)
	}
}

func TestSomeClocksAreNotSet(t *testing.T) {
	ctx := context.Background()
	_, zone := time.Now().Zone()
	wallTime := newRig(t, viaNTCIP, west)
	wallTime.units[0].Enter(set(mib.TimeZone, zone+3*3600), set(mib.GlobalTime, int(time.Now().Unix())-3*3600+40))
	for rule, r := range map[string]*rig{"clock-zone": wallTime, "no-such-object": newRig(t, viaPLC, east)} {
		setting := controller.PrepareClocks(ctx, r.connect())
		if !hasFinding(setting.Statuses[0].Findings, timing.Error, rule) || setting.Apply(ctx) == nil || r.units[0].writes.Load() > 0 {
			t.Errorf("%s: the findings are %v", rule, setting.Statuses[0].Findings)
		}
	}
}

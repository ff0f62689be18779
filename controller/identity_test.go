package controller_test

import (
	"context"
	"testing"

	"retime/controller"
	"retime/controller/internal/mib"
	"retime/controller/ntcip"
	"retime/controller/simulator"
	"retime/timing"
)

func (u *unit) name(object, text string) {
	u.Enter(controller.Setting{Key: mib.At(object), Value: controller.Value{Octets: text}})
}

func TestAnotherJunctionsControllerIsRefused(t *testing.T) {
	ctx := context.Background()
	r := newRig(t, viaNTCIP, west)
	u := r.units[0]
	u.name(mib.SystemLocation, "Av. da Rep\xfablica  x\r\nRua 7\x00") // Latin-1, as a panel may store it
	expect(t, true, `"west"`, "snmpget -v1 -c public -On "+u.host+" .1.3.6.1.2.1.1.5.0")
	r.targets[0].Name, r.targets[0].Location = "WEST", "Av. da República x Rua 7"
	if p := r.prepare(plain); !p.Ready() || p.Updates[0].Identity != (controller.Identity{Name: "west", Location: "Av. da República x Rua 7"}) {
		t.Errorf("it is %+v, with:\n%s", p.Updates[0].Identity, describe(p.Updates))
	}
	for object, text := range map[string]string{mib.SystemName: "west 2", mib.SystemLocation: ""} {
		u.name(mib.SystemName, "west")
		u.name(mib.SystemLocation, r.targets[0].Location)
		u.name(object, text)
		r.wantRefusal(plain, "wrong-controller")
		pulled := controller.Pull(ctx, r.connect(), []string{"am"})[0]
		if len(pulled.Plans) > 0 || !timing.HasErrors(pulled.Findings) || !r.compare()[0].Differs() ||
			controller.PrepareCall(ctx, r.connect(), 2).Ready() || controller.PrepareClocks(ctx, r.connect()).Ready() {
			t.Errorf("with another %s, not everything is refused", object)
		}
	}
}

func TestANameThatIsNotToldIsLeftToBeChecked(t *testing.T) {
	r := newRig(t, viaModbus, east)
	r.targets[0].Name = "east"
	wantText(t, r.push(plain).Updates, `does not tell its name, so make sure that it is "east"`)
}

func TestANameShowsNoCommunity(t *testing.T) {
	r := newRig(t, kind{snmp: simulator.SNMPOptions{Community: "oak7"}}, west)
	r.units[0].name(mib.SystemName, "cabinet oak7")
	target := r.targets[0]
	target.Name = "cabinet oak7"
	target.Device = ntcip.New(ntcip.Address{Host: target.Address}, ntcip.Options{Community: "oak7"})
	defer func() { check(t, target.Device.Close()) }()
	if s := controller.ReadStatus(context.Background(), r.targets)[0]; s.Identity.Name != "cabinet ***" || timing.HasErrors(s.Findings) {
		t.Errorf("its name is %q, with %v", s.Identity.Name, s.Findings)
	}
}

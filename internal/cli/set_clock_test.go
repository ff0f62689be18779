package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"retime/controller"
)

func TestSetClockAsksFirst(t *testing.T) {
	t.Parallel()
	c := newCabinets(t, "ntcip")
	clock := controller.Key{Object: "globalTime"}
	behind := func() int64 { return time.Now().Unix() - c.controllers[1].Read(clock)[clock].Number }
	c.controllers[1].Enter(controller.Setting{Key: clock, Value: controller.Value{Number: time.Now().Unix() - 600}})
	c.expect(2, `(?s)call themselves.*middle: the clock is \d+ s behind.*add --yes`, "set-clock old.yaml")
	if behind() < 590 {
		t.Fatal("the clock was set without an answer")
	}
	c.expect(0, `"name": "middle",(?s).*"local_time": "20`, "set-clock old.yaml --only middle --yes --json")
	if behind() > 2 {
		t.Errorf("the clock is still %d s behind", behind())
	}
	c.wantOld()
}

func TestAStudyCanNameItsControllers(t *testing.T) {
	t.Parallel()
	c := newCabinets(t, "ntcip")
	c.expect(2, `(?s)call themselves.*middle +ntcip://\S+ +middle\n.*add --yes`, "push new.yaml")
	text := string(must(os.ReadFile(filepath.Join(c.dir, "new.yaml"))))
	text = strings.Replace(text, "controller: {", "controller: {name: middle, ", 1)
	if err := os.WriteFile(filepath.Join(c.dir, "swapped.yaml"), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, command := range []string{"push --yes", "diff", "pull", "activate --period pm", "set-clock --yes"} {
		c.expect(1, `gives its name as "west", and the\s+study as "middle"`, command+" swapped.yaml")
	}
	c.wantOld()
}

package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/spf13/viper"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"retime/internal/format/files"
	"retime/internal/view"
	"retime/timing"
)

// settings belong to the user's machine, not to a study. A flag wins over a RETIME_
// variable, and that over the settings file.
type settings struct {
	file     string // the settings file that was read, if any
	content  []byte // of that file
	logLevel zapcore.Level
	// stateDir holds the journal. It is empty if the user has no home folder.
	stateDir string
	timeout  time.Duration // for one request to a controller
	retries  int
	// snmpWriteCommunity is snmpCommunity unless it is set apart.
	snmpCommunity, snmpWriteCommunity secret
}

// secret prints as a mask. Convert it to a string only to hand it to a device.
type secret string

func (secret) String() string { return "(hidden)" }

// settingDefaults names every setting. Its flag, where a command has one, has dashes.
func settingDefaults() map[string]string {
	return map[string]string{
		"lang": "", "log_level": "warn", "state_dir": defaultStateDir(), "timeout": "2s", "retries": "2",
		"snmp_community": "public", "snmp_write_community": "",
	}
}

// controllerFlags gives a command the flags for the settings that bear on controllers.
// Communities have none, because other users of a machine can see a command line.
func controllerFlags(cmd *cobra.Command) {
	cmd.Flags().String("state-dir", "", "`folder` of the journal (default retime in your state folder)")
	cmd.Flags().String("timeout", "", "`time` to wait for one reply, such as 500ms (default 2s)")
	cmd.Flags().String("retries", "", "`number` of times to repeat a request that got no reply (default 2)")
}

// configure reads the settings, and sets up the language and the log.
func (a *app) configure(flags *pflag.FlagSet) error {
	a.Muted = a.json
	v := viper.New()
	path, _ := flags.GetString("settings")
	if err := a.readSettingsFile(v, path); err != nil {
		return err
	}
	v.SetEnvPrefix("retime")
	v.AutomaticEnv()
	for key, value := range settingDefaults() {
		v.SetDefault(key, value)
		if flag := flags.Lookup(strings.ReplaceAll(key, "_", "-")); flag != nil {
			if err := v.BindPFlag(key, flag); err != nil {
				return err
			}
		}
	}
	if err := a.settings.parse(v); err != nil {
		return err
	}
	if err := a.setLanguage(v.GetString("lang")); err != nil {
		return err
	}
	encoder := zapcore.NewConsoleEncoder(zap.NewDevelopmentEncoderConfig())
	a.log = zap.New(zapcore.NewCore(encoder, zapcore.Lock(zapcore.AddSync(a.stderr)), a.settings.logLevel))
	return nil
}

func (s *settings) parse(v *viper.Viper) (err error) {
	const mostRetries = 20
	s.logLevel, err = zapcore.ParseLevel(v.GetString("log_level"))
	if err != nil {
		return timing.Problem("setting log_level is %q: use debug, info, warn or error", v.GetString("log_level"))
	}
	timeout, _ := withPoint(v.GetString("timeout")) // an ambiguous one is empty, and refused below
	if _, err := strconv.ParseFloat(timeout, 64); err == nil {
		timeout += "s"
	}
	s.timeout, err = time.ParseDuration(timeout)
	if err != nil || s.timeout <= 0 {
		return timing.Problem("setting timeout is %q: use a time above zero, such as 2s or 500ms", v.GetString("timeout"))
	}
	s.retries, err = strconv.Atoi(v.GetString("retries"))
	if err != nil || s.retries < 0 || s.retries > mostRetries {
		return timing.Problem("setting retries is %q: use a whole number from 0 to %d", v.GetString("retries"), mostRetries)
	}
	s.stateDir = v.GetString("state_dir")
	s.snmpCommunity = secret(v.GetString("snmp_community"))
	s.snmpWriteCommunity = secret(v.GetString("snmp_write_community"))
	if s.snmpWriteCommunity == "" {
		s.snmpWriteCommunity = s.snmpCommunity
	}
	return nil
}

// readSettingsFile reads the file that the user names, or else the usual one if it exists.
// Its errors never quote the file, which may hold secrets.
func (a *app) readSettingsFile(v *viper.Viper, path string) error {
	if path == "" {
		path = os.Getenv("RETIME_SETTINGS")
	}
	if path == "" {
		dir, _ := os.UserConfigDir()
		path = filepath.Join(dir, "retime", "settings.yaml")
		if _, err := os.Stat(path); dir == "" || errors.Is(err, fs.ErrNotExist) {
			return nil
		}
	}
	// It is asked for twice, and a pipe can be read only once.
	if a.settings.file != path {
		data, err := a.readInput(path)
		if err != nil {
			return err
		}
		a.settings.file = path
		a.settings.content = data
	}
	text, err := files.Text(a.settings.content)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	v.SetConfigType("yaml")
	if err := v.ReadConfig(strings.NewReader(text)); err != nil {
		if line := regexp.MustCompile(`line (\d+)`).FindStringSubmatch(err.Error()); line != nil {
			path += ":" + line[1]
		}
		return timing.Problem("%s: not a settings file: expected lines such as \"lang: en\", each key once", path)
	}
	return checkSettingKeys(v, path)
}

func checkSettingKeys(v *viper.Viper, path string) error {
	known := settingDefaults()
	for _, key := range slices.Sorted(slices.Values(v.AllKeys())) {
		if _, ok := known[key]; !ok {
			return timing.Problem("%s: unknown setting %q; 'retime settings' lists them", path, key)
		}
		switch v.Get(key).(type) {
		case nil, string:
		case int, float64:
			// YAML reads 0123 as the number 83, which is another community.
			if key != "timeout" && key != "retries" {
				return timing.Problem("%s: put the value of %s in quotes", path, key)
			}
		default:
			return timing.Problem("%s: %s takes one value; put text in quotes", path, key)
		}
	}
	return nil
}

func defaultStateDir() string {
	if dir := os.Getenv("XDG_STATE_HOME"); filepath.IsAbs(dir) {
		return filepath.Join(dir, "retime")
	}
	dir, err := os.UserHomeDir()
	below := filepath.Join(".local", "state", "retime")
	if runtime.GOOS == "windows" || runtime.GOOS == "darwin" {
		dir, err = os.UserConfigDir()
		below = "retime"
	}
	if err != nil {
		return ""
	}
	return filepath.Join(dir, below)
}

func newSettingsCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "settings",
		Short: "Show the settings in force",
		Long: `Show the settings in force. Each comes from its flag, or else its RETIME_ variable, or else
the settings file. Communities are never shown.`,
		Example: "  retime settings\n  RETIME_TIMEOUT=5s retime settings --settings office.yaml",
		Args:    takes(),
		Run: func(*cobra.Command, []string) {
			g := view.NewTable(view.TextColumn("Setting"), view.TextColumn("Value"))
			g.Row("lang", a.Lang.Lang())
			g.Row("log_level", a.settings.logLevel)
			g.Row("state_dir", a.settings.stateDir)
			g.Row("timeout", a.settings.timeout)
			g.Row("retries", a.settings.retries)
			g.Row("snmp_community", timing.Say("(hidden)"))
			g.Row("snmp_write_community", timing.Say("(hidden)"))
			var file any = a.settings.file
			if a.settings.file == "" {
				file = timing.Say("none")
			}
			a.Heading("Settings file: %s", file)
			a.PrintTable(g)
		},
	}
	controllerFlags(cmd)
	return cmd
}

package locale

import (
	"context"
	"os/exec"
	"time"
)

// desktopLanguages reads the preferences through a program, because their API needs cgo.
func desktopLanguages() []string {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	for _, key := range []string{"AppleLanguages", "AppleLocale"} {
		printed, err := exec.CommandContext(ctx, "/usr/bin/defaults", "read", "-g", key).Output()
		if names := appleList(string(printed)); err == nil && len(names) > 0 {
			return names
		}
	}
	return nil
}

//go:build !darwin && !windows

package locale

// desktopLanguages has none to give: here the variables are the only setting.
func desktopLanguages() []string { return nil }

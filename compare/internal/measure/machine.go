package measure

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/valiant/valiant/boolmat"
	"github.com/valiant/valiant/compare/internal/store"
)

const (
	module  = "github.com/valiant/valiant"
	unknown = "unknown"
)

// ThisMachine describes the processor and the build, and names no host or path.
func ThisMachine(ctx context.Context, isa boolmat.ISA) store.Machine {
	info, _ := debug.ReadBuildInfo()
	return store.Machine{
		OS: runtime.GOOS, Arch: runtime.GOARCH, ISA: isa.String(), Go: runtime.Version(),
		CPU:    cmp.Or(strings.Join(strings.Fields(processor(ctx)), " "), unknown),
		Commit: cmp.Or(commit(ctx, info), unknown),
	}
}

func processor(ctx context.Context) string {
	switch runtime.GOOS {
	case "darwin":
		return output(ctx, "sysctl", "-n", "machdep.cpu.brand_string")
	case "windows":
		return os.Getenv("PROCESSOR_IDENTIFIER")
	}
	text, _ := os.ReadFile("/proc/cpuinfo")
	return processorIn(string(text))
}

// processorIn reads /proc/cpuinfo. Virtual machines give one name to many
// processors, so the model's number goes with it.
func processorIn(cpuinfo string) string {
	first, _, _ := strings.Cut(cpuinfo, "\n\n")
	values := map[string]string{}
	for line := range strings.Lines(first) {
		key, value, _ := strings.Cut(line, ":")
		values[strings.TrimSpace(key)] = strings.TrimSpace(value)
	}
	switch {
	case values["cpu family"] != "":
		return values["model name"] + " (family " + values["cpu family"] + ", model " + values["model"] + ")"
	case values["CPU part"] != "":
		return "Arm implementer " + values["CPU implementer"] + ", part " + values["CPU part"]
	}
	return cmp.Or(values["model name"], values["cpu"])
}

// commit returns what the build says of this module's source, or else what git
// says of the working folder.
func commit(ctx context.Context, info *debug.BuildInfo) string {
	if info == nil {
		return checkoutCommit(ctx)
	}
	settings := map[string]string{}
	for _, setting := range info.Settings {
		settings[setting.Key] = setting.Value
	}
	if revision := settings["vcs.revision"]; revision != "" && info.Main.Path == module {
		return describe(revision, settings["vcs.modified"] == "true")
	}
	for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
		if m.Path == module && m.Replace == nil && strings.HasPrefix(m.Version, "v") {
			return m.Version
		}
	}
	return checkoutCommit(ctx)
}

// checkoutCommit returns the working folder's commit if it is in a checkout of
// this module. Only changes to code make it dirty, since a study may itself be
// written into the checkout.
func checkoutCommit(ctx context.Context) string {
	if first, _, _ := strings.Cut(output(ctx, "git", "show", "HEAD:go.mod"), "\n"); strings.TrimSpace(first) != "module "+module {
		return ""
	}
	changes := output(ctx, "git", "--no-optional-locks", "status", "--porcelain", "--", ":/*.go", ":/*.s", ":/go.mod")
	return describe(output(ctx, "git", "rev-parse", "HEAD"), changes != "")
}

func describe(revision string, dirty bool) string {
	revision = revision[:min(len(revision), 12)]
	if dirty {
		return revision + "+dirty"
	}
	return revision
}

// output returns what a command prints, or "" if it fails.
func output(ctx context.Context, name string, args ...string) string {
	text, err := exec.CommandContext(ctx, name, args...).Output()
	if err != nil {
		return ""
	}
	return strings.TrimSpace(string(text))
}

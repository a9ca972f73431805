package main

import (
	"cmp"
	"regexp"
	"runtime/debug"
)

// version returns the module's version and commit, as far as the build knows them.
func version() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		info = &debug.BuildInfo{}
	}
	return describeBuild(info)
}

func describeBuild(info *debug.BuildInfo) string {
	commit, modified := "unknown", ""
	if pseudo := regexp.MustCompile(`\d{14}-([0-9a-f]{12})`).FindStringSubmatch(info.Main.Version); pseudo != nil {
		commit = pseudo[1] // all that go install leaves of it
	}
	for _, setting := range info.Settings {
		switch {
		case setting.Key == "vcs.revision":
			commit = setting.Value
		case setting.Key == "vcs.modified" && setting.Value == "true":
			modified = ", modified"
		}
	}
	return cmp.Or(info.Main.Version, "(devel)") + " (commit " + commit + modified + ")"
}

package main

import (
	"runtime/debug"
	"strings"
	"testing"
)

func TestVersionNamesTheCommit(t *testing.T) {
	checkout := []debug.BuildSetting{{Key: "vcs.revision", Value: "0123abcd"}, {Key: "vcs.modified", Value: "true"}}
	for want, info := range map[string]debug.BuildInfo{
		"(devel) (commit unknown)":                                 {},
		"v1.2.0 (commit 0123abcd, modified)":                       {Main: debug.Module{Version: "v1.2.0"}, Settings: checkout},
		"v0.0.0-20260102030405-0123456789ab (commit 0123456789ab)": {Main: debug.Module{Version: "v0.0.0-20260102030405-0123456789ab"}},
	} {
		if got := describeBuild(&info); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if got := version(); !strings.Contains(got, " (commit ") {
		t.Errorf("this build is %q", got)
	}
}

package web

import (
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// policy lets the page load its own files and nothing else. Pictures arrive in
// data: URLs, where a browser runs no script.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

// guard turns away requests that another site makes through the user's browser:
// those sent from its own pages carry its Origin, and those sent to a name that
// it has pointed at this machine carry that Host.
func guard(hosts []string, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", policy)
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("Cache-Control", "no-cache")

		name := (&url.URL{Host: r.Host}).Hostname()
		switch origin := r.Header.Get("Origin"); {
		case !ownHost(r, name, hosts):
			refuse(w, &refusal{http.StatusForbidden, fmt.Sprintf("the host name %q is not this server's; if it should be, name it with --allow-host", name)})
		case origin != "" && !strings.EqualFold(origin, "http://"+r.Host) && !strings.EqualFold(origin, "https://"+r.Host):
			refuse(w, &refusal{http.StatusForbidden, fmt.Sprintf("requests from pages at %q are refused", origin)})
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// ownHost reports whether name is loopback, the address on which the request
// arrived, or one of hosts. Ports are not compared, so that tunnels work.
func ownHost(r *http.Request, name string, hosts []string) bool {
	same := func(host string) bool { return strings.EqualFold(host, name) }
	if same("localhost") || slices.ContainsFunc(hosts, same) {
		return true
	}
	address, err := netip.ParseAddr(name)
	if err != nil {
		return false
	}
	local, ok := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
	return address.IsLoopback() || ok && local.AddrPort().Addr().Unmap() == address.Unmap()
}

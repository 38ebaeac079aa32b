package config

import (
	"net"
	"net/netip"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// placeholderHosts are those of the course's sample configs. They belong to somebody.
var placeholderHosts = netip.MustParsePrefix("1.2.3.0/24")

// ChooseHosts prepares a config's addresses for processes that are started by hand. It moves all
// hosts to this machine if asked, and otherwise refuses the samples' placeholders.
func ChooseHosts(s *scenarios.Scenario, loopback bool) error {
	owners := map[string]string{}
	for i := range s.Servers {
		server := &s.Servers[i]
		host, port, _ := net.SplitHostPort(server.Address)
		if ip, err := netip.ParseAddr(host); loopback {
			server.Address = net.JoinHostPort("127.0.0.1", port)
		} else if err == nil && placeholderHosts.Contains(ip) {
			return textfile.Hintf("write the real host, or pass --loopback to run everything on this machine",
				"the host of server %s, %s, is a placeholder", server.ID, host)
		}
		if owner, taken := owners[server.Address]; taken {
			return textfile.Hintf("give each server a port of its own", "servers %s and %s are both at %s", owner, server.ID, server.Address)
		}
		owners[server.Address] = server.ID
	}
	return nil
}

var url = lazy.MustCompile(`(?i)^(?:https?://)?([\pL\pN._-]+|\[[0-9a-f:.]+\]):(\d{1,5})/?$`)

// ParseAddress reads a URL, with or without its scheme, as host:port.
func ParseAddress(text string) (string, error) {
	const hint = "write it as http://localhost:10001"
	match := url.FindStringSubmatch(text)
	if text == "" {
		return "", textfile.Hintf(hint, "the server has no URL")
	} else if match == nil {
		return "", textfile.Hintf(hint, "%q is not a URL with a host and a port", text)
	}
	port, _ := strconv.Atoi(match[2])
	if port < 1 || port > 65535 {
		return "", textfile.Hintf("ports run from 1 to 65535", "there is no port %d", port)
	}
	return net.JoinHostPort(strings.ToLower(strings.Trim(match[1], "[]")), strconv.Itoa(port)), nil
}

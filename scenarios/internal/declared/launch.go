package declared

import (
	"cmp"
	"io/fs"
	"maps"
	"net"
	"slices"
	"strconv"
	"strings"

	"google.golang.org/protobuf/reflect/protoregistry"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

var (
	// A shell's ${NAME} is not a placeholder.
	launchGap = lazy.MustCompile(`\$?\{(\w+)\}`)
	wellPort  = lazy.MustCompile(`^[a-z][a-z0-9]*$`)
	digits    = lazy.MustCompile(`\d*$`)
)

const (
	basePortGap = "base_port"
	// maxOffset bounds the distance of a server's port from the base.
	maxOffset = 1000
)

func (s *spec) readLaunch() {
	s.layout.Addressing = map[string]hosting.Addressing{"shared": hosting.Shared, "base-port": hosting.BasePort}[s.choice(s.Addresses, "kind of addresses", "listed", "shared", "base-port")]
	s.layout.Control = s.Control
	s.layout.FreezesItself = s.Control || s.hasHook("freeze")
	s.layout.SetsUp = s.hasHook(setupHook)
	s.layout.InOrder = s.choice(s.Start, "way to start", "together", "in-order") == "in-order"
	s.layout.ConfigFile = s.ConfigFile.Value
	if s.ConfigFile.Line > 0 && (!fs.ValidPath(s.ConfigFile.Value) || s.ConfigFile.Value == "." || s.Config.Line == 0) {
		s.fail(s.ConfigFile.Line, "write a path within the submission, such as config.conf, and its text as config:", "%q cannot be the config's file", s.ConfigFile.Value)
	}
	for _, name := range slices.Sorted(maps.Keys(s.Ports)) {
		if !wellPort.MatchString(name) || name == "base" {
			s.fail(s.Ports[name].Line, "use one word in lower case, such as peer", "%q cannot be the name of a port", name)
		}
		s.layout.Ports = append(s.layout.Ports, hosting.Port{Name: name, TCP: s.choice(s.Ports[name], "protocol", "grpc", "tcp") == "tcp"})
	}
	for name, l := range s.Lists {
		switch {
		case slices.Contains(s.ownGaps(), name) || !launchGap.MatchString("{"+name+"}"):
			s.fail(l.Line, "choose one word that is not already a placeholder", "%q cannot be the name of a list", name)
		case l.Value.Each.Value == "":
			s.fail(l.Line, `add each: with the text for one server, such as "{id}={address}"`, "the list %s is empty", name)
		case l.Value.Role.Line > 0:
			s.roleNamed(l.Value.Role)
		}
		s.checkGaps(l.Value.Each, s.peerGaps())
	}
	s.checkGaps(s.Config, s.gaps())
}

func (s *spec) checkGaps(text word, known []string) {
	for _, gap := range launchGap.FindAllStringSubmatch(text.Value, -1) {
		if gap[0][0] != '$' && !slices.Contains(known, gap[1]) {
			s.report(text.Line, textfile.Unknown("placeholder", gap[1], known))
		}
	}
}

func (s *spec) portPrefixes() map[string]string {
	prefixes := map[string]string{hosting.MainPort.Name: ""}
	for name := range s.Ports {
		prefixes[name] = name + "_"
	}
	return prefixes
}

// peerGaps lists the placeholders that any server has, as another sees it.
func (s *spec) peerGaps() []string {
	names := []string{"id", "number", "index", "letter", "role", "host"}
	for _, prefix := range slices.Sorted(maps.Values(s.portPrefixes())) {
		names = append(names, prefix+"port", prefix+"address")
	}
	return names
}

func (s *spec) ownGaps() []string {
	names := append(s.peerGaps(), "count", "config", "data")
	for _, prefix := range slices.Sorted(maps.Values(s.portPrefixes())) {
		if s.layout.Addressing == hosting.BasePort {
			names = append(names, prefix+basePortGap)
		}
	}
	return names
}

func (s *spec) gaps() []string {
	return append(s.ownGaps(), slices.Sorted(maps.Keys(s.lists()))...)
}

func (s *spec) lists() map[string]list {
	address := word{Value: "{address}"}
	all := map[string]list{"addresses": {Each: address}, "peers": {Each: address, Others: true}}
	for name, l := range s.Lists {
		all[name] = l.Value
	}
	return all
}

// numberOf gives the digits at the end of an id, or -1.
func numberOf(id string) int {
	n, err := strconv.Atoi(digits.FindString(id))
	if err != nil {
		return -1
	}
	return n
}

// Layout implements hosting.Host.
func (d *driver) Layout() hosting.Layout {
	layout := d.layout
	for _, server := range d.scenario.Servers {
		layout.Offsets = append(layout.Offsets, numberOf(server.ID))
		layout.Fixed = append(layout.Fixed, d.fixedPort(d.scenario, server))
	}
	return layout
}

// fixedPort is 0 unless the server's role has one.
func (s *spec) fixedPort(scenario *scenarios.Scenario, server scenarios.Server) int {
	for _, r := range s.Roles {
		if strings.EqualFold(r.Value.Name, server.Role) && r.Value.Port.Line > 0 {
			return r.Value.Port.Value + slices.Index(scenario.Group(server.Role), server.ID)
		}
	}
	return 0
}

// Types implements hosting.Host.
func (d *driver) Types() *protoregistry.Files {
	return d.protos.Types
}

// Config is not used, since Launch renders it.
func (*driver) Config([]scenarios.Server) string {
	return ""
}

// Launch implements hosting.Host.
func (d *driver) Launch(command []string, view hosting.View) (filled []string, config string) {
	self := d.scenario.Server(view.Self)
	values := d.describe(*self, view)
	values["count"], values["config"], values["data"] = strconv.Itoa(len(d.scenario.Group(self.Role))), view.Config, view.Data
	for name, prefix := range d.portPrefixes() {
		values[prefix+"port"], values[prefix+basePortGap] = strconv.Itoa(view.Listen[name]), strconv.Itoa(view.Listen[name]-numberOf(self.ID))
	}
	arguments := map[string][]string{}
	for name, l := range d.lists() {
		items, separator := d.items(l, self, view), *cmp.Or(l.Join, new(","))
		values[name] = strings.Join(items, separator)
		if separator == " " {
			arguments["{"+name+"}"] = strings.Fields(values[name])
		}
	}
	for _, text := range command {
		words, isList := arguments[text]
		if !isList {
			words = []string{fill(text, values)}
		}
		filled = append(filled, words...)
	}
	return filled, fill(d.document.Config.Value, values)
}

func (d *driver) items(l list, self *scenarios.Server, view hosting.View) (items []string) {
	for _, peer := range d.scenario.Servers {
		if strings.EqualFold(peer.Role, cmp.Or(l.Role.Value, self.Role)) && (peer.ID != self.ID || !l.Others) {
			items = append(items, fill(l.Each.Value, d.describe(peer, view)))
		}
	}
	return items
}

func (d *driver) describe(peer scenarios.Server, view hosting.View) scenarios.Fields {
	index := slices.Index(d.scenario.Group(peer.Role), peer.ID)
	values := scenarios.Fields{
		"id": peer.ID, "number": digits.FindString(peer.ID), "role": peer.Role, "host": view.Host,
		"index": strconv.Itoa(index), "letter": string(rune('A' + index%26)),
	}
	for name, prefix := range d.portPrefixes() {
		values[prefix+"port"] = strconv.Itoa(view.Dial[peer.ID][name])
		values[prefix+"address"] = net.JoinHostPort(view.Host, values[prefix+"port"])
	}
	return values
}

func fill(text string, values scenarios.Fields) string {
	return launchGap.ReplaceAllStringFunc(text, func(gap string) string {
		value, known := values[strings.Trim(gap, "{}")]
		if !known {
			return gap
		}
		return value
	})
}

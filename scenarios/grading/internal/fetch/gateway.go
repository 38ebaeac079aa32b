package fetch

import (
	"context"
	"fmt"
	"io"
	"log"
	"maps"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios/textfile"
	"golang.org/x/net/netutil"
)

const (
	connectTime = 30 * time.Second
	// maxConnections is far more than a package tool opens.
	maxConnections = 256
	maxRefusals    = 5
	// firstPort is where doors begin in a sandbox, whose network has no other listener.
	firstPort = 3128
)

// Gateway serves one submission's fetch. It is an HTTP proxy for the registries and nothing else, and it stands in for each mirror.
type Gateway struct {
	registries *Registries
	server     *http.Server
	// end closes the tunnels, which the server has given up.
	end context.CancelFunc
	// proxy and doors are the loopback addresses at which student code finds it. There is a door for each host of a mirror.
	proxy string
	doors map[string]string

	mu      sync.Mutex
	refused []string
}

func (r *Registries) newGateway() *Gateway {
	ctx, end := context.WithCancel(context.Background())
	g := &Gateway{registries: r, end: end, doors: map[string]string{}}
	g.server = &http.Server{
		Handler: g, MaxHeaderBytes: 64 << 10, ErrorLog: log.New(io.Discard, "", 0),
		BaseContext: func(net.Listener) context.Context { return ctx },
	}
	return g
}

func (g *Gateway) serve(listener net.Listener) {
	go func() { _ = g.server.Serve(netutil.LimitListener(listener, maxConnections)) }()
}

// OpenOnLoopback is for code that shares the machine's network.
func (r *Registries) OpenOnLoopback() (*Gateway, error) {
	g := r.newGateway()
	var failure error
	g.placeDoors(func(*url.URL) string {
		listener, err := net.Listen("tcp4", "127.0.0.1:0")
		if err != nil {
			failure = err
			return ""
		}
		g.serve(listener)
		return listener.Addr().String()
	})
	if failure != nil {
		g.Close()
		return nil, failure
	}
	return g, nil
}

// OpenOnSocket is for a sandbox, in which Relay must lead from the Doors to a socket file.
func (r *Registries) OpenOnSocket(socket string) (*Gateway, error) {
	var listener net.Listener
	err := byShortName(socket, func(name string) (err error) {
		listener, err = net.Listen("unix", name)
		return err
	})
	if err != nil {
		return nil, err
	}
	// The short name means another file by then.
	listener.(*net.UnixListener).SetUnlinkOnClose(false)
	g := r.newGateway()
	port := firstPort
	g.placeDoors(func(base *url.URL) string {
		if base != nil && isPlainLoopback(base) {
			// It keeps its port, since a project file may name it.
			return net.JoinHostPort("127.0.0.1", base.Port())
		}
		port++
		for slices.ContainsFunc(r.mirrors, func(m *mirror) bool { return m.base.Port() == strconv.Itoa(port) }) {
			port++
		}
		return net.JoinHostPort("127.0.0.1", strconv.Itoa(port))
	})
	g.serve(listener)
	return g, nil
}

func isPlainLoopback(base *url.URL) bool {
	const firstUnprivileged = 1024
	port, _ := strconv.Atoi(base.Port())
	return base.Scheme == "http" && port >= firstUnprivileged && slices.Contains([]string{"localhost", "127.0.0.1"}, base.Hostname())
}

// placeDoors asks for the proxy's address with nil.
func (g *Gateway) placeDoors(place func(base *url.URL) string) {
	g.proxy = place(nil)
	for _, m := range g.registries.mirrors {
		if g.doorOf(m) == "" {
			g.doors[hostAndPort(m.base)] = place(m.base)
		}
	}
}

func (g *Gateway) doorOf(m *mirror) string {
	return g.doors[hostAndPort(m.base)]
}

// Doors lists every address at which student code expects it.
func (g *Gateway) Doors() []string {
	return append(slices.Compact(slices.Sorted(maps.Values(g.doors))), g.proxy)
}

// Environment adds to the variables of student code those that lead the package tools to it.
func (g *Gateway) Environment(given []string) []string {
	host, port, _ := net.SplitHostPort(g.proxy)
	java := fmt.Sprintf("-Dhttp.proxyHost=%[1]s -Dhttp.proxyPort=%[2]s -Dhttps.proxyHost=%[1]s -Dhttps.proxyPort=%[2]s", host, port)
	// Maven 3.9 heeds those only with the last.
	java += " -Daether.connector.http.useSystemProperties=true"
	env := append(slices.Clone(given), "JAVA_TOOL_OPTIONS="+strings.TrimSpace(settingsOf(given)["JAVA_TOOL_OPTIONS"]+" "+java))
	set := func(name, value string) {
		env = append(env, name+"="+value)
		if !strings.HasPrefix(name, "GO") {
			env = append(env, strings.ToLower(name)+"="+value)
		}
	}
	set("HTTP_PROXY", "http://"+g.proxy)
	set("HTTPS_PROXY", "http://"+g.proxy)
	set("NO_PROXY", "127.0.0.1,localhost")
	for _, name := range slices.Concat(mirrorSettings, plainSettings) {
		value := g.registries.settings[name]
		if value != "" {
			set(name, webAddress.ReplaceAllStringFunc(value, g.standIn))
		}
	}
	for i, address := range g.registries.named {
		env = append(env, fmt.Sprintf("BONEYARD_MIRROR_%d=%s", i+1, g.standIn(address)))
	}
	return env
}

func (g *Gateway) standIn(address string) string {
	for _, m := range g.registries.mirrors {
		if m.address == address {
			return "http://" + g.doorOf(m) + m.alias + m.rest
		}
	}
	return ""
}

// Refused lists the first hosts that were asked for in vain.
func (g *Gateway) Refused() []string {
	g.mu.Lock()
	defer g.mu.Unlock()
	return slices.Clone(g.refused)
}

// Close ends all its connections.
func (g *Gateway) Close() {
	g.end()
	_ = g.server.Close()
}

func (g *Gateway) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	switch request.Method {
	case http.MethodConnect:
		if g.registries.tunnels[strings.ToLower(request.Host)] {
			g.tunnel(w, request)
			return
		}
	case http.MethodGet, http.MethodHead:
		m, located := g.find(request)
		if m != nil {
			g.read(w, request, m, located)
			return
		}
	}
	g.refuse(w, request)
}

// find knows a mirror by its door, or by its own host in a request to the proxy.
func (g *Gateway) find(request *http.Request) (*mirror, *url.URL) {
	asked := hostAndPort(&url.URL{Scheme: "http", Host: strings.Replace(request.Host, "localhost", "127.0.0.1", 1)})
	for _, m := range g.registries.mirrors {
		located := m.locate(request.URL)
		if located != nil && (asked == g.doorOf(m) || asked == hostAndPort(m.base)) {
			return m, located
		}
	}
	return nil, nil
}

func (g *Gateway) refuse(w http.ResponseWriter, request *http.Request) {
	http.Error(w, "A fetch may only read from the package registries, and from the mirrors that staff have named.", http.StatusForbidden)
	g.mu.Lock()
	defer g.mu.Unlock()
	host := textfile.Shorten(request.Host, 100)
	if len(g.refused) < maxRefusals && !slices.Contains(g.refused, host) && !slices.Contains(g.Doors(), host) {
		g.refused = append(g.refused, host)
	}
}

func (g *Gateway) read(w http.ResponseWriter, request *http.Request, m *mirror, located *url.URL) {
	onward := (&http.Request{Method: request.Method, URL: located, Header: http.Header{}}).WithContext(request.Context())
	for _, name := range []string{"Accept", "User-Agent"} {
		onward.Header[name] = request.Header[name]
	}
	response, err := (&http.Client{Transport: g.registries.transport}).Do(onward)
	if err != nil {
		// The error has the address in it.
		http.Error(w, "The registry cannot be reached.", http.StatusBadGateway)
		return
	}
	defer func() { _ = response.Body.Close() }()
	err = m.pass(response, w, g.doorOf(m))
	if err != nil {
		// A file that was cut short must not look whole.
		panic(http.ErrAbortHandler)
	}
}

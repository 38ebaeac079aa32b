package fetch

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/grading/internal/archive/archivetest"
)

func mock(t *testing.T, handle http.HandlerFunc) string {
	server := httptest.NewServer(handle)
	t.Cleanup(server.Close)
	return server.Listener.Addr().String()
}

func open(t *testing.T, env []string, more ...string) (*Gateway, settings) {
	registries, err := newRegistries(settingsOf(env), nil, more)
	if err != nil {
		t.Fatal(err)
	}
	g, err := registries.OpenOnLoopback()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(g.Close)
	return g, settingsOf(g.Environment(Withhold(env)))
}

// exchange sends a request as it is written, and gives all that comes back.
func exchange(t *testing.T, address, request string) string {
	conn, err := net.Dial("tcp", address)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close() }()
	_, _ = io.WriteString(conn, request+" HTTP/1.0\r\nHost: "+address+"\r\n\r\n")
	response, _ := io.ReadAll(conn)
	return string(response)
}

func TestAMirrorIsReadWithATokenThatStudentCodeNeverSees(t *testing.T) {
	const secret = "token-7319"
	host := mock(t, func(w http.ResponseWriter, r *http.Request) {
		_, password, _ := r.BasicAuth()
		w.Header().Set("Link", r.RequestURI)
		switch {
		case password != secret && !strings.Contains(r.RequestURI, secret):
			w.WriteHeader(http.StatusUnauthorized)
		case strings.Contains(r.URL.Path, "gone"):
			http.Error(w, r.RequestURI+password, http.StatusNotFound)
		case strings.Contains(r.URL.Path, "moved"):
			http.Redirect(w, r, strings.Replace(r.RequestURI, "moved", "here", 1), http.StatusFound)
		default:
			_, _ = fmt.Fprintf(w, `%s{"tarball":"http://%s%s"} %s`, strings.Repeat("filler ", 582), r.Host, r.RequestURI, password)
		}
	})
	for _, address := range []string{"http://me:" + secret + "@" + host + "/npm", "http://" + host + "/" + secret + "/simple/", "http://" + host + "/go?key=" + secret} {
		g, env := open(t, []string{"PIP_INDEX_URL=" + address, "https_proxy=http://me:" + secret + "@127.0.0.1:9", "OTHER=kept"})
		standIn, _ := url.Parse(env["PIP_INDEX_URL"])
		seen := fmt.Sprint(env)
		for _, name := range []string{"package", "gone", "moved"} {
			seen += exchange(t, standIn.Host, "GET "+path.Join(standIn.Path, name))
		}
		for _, want := range []string{"OTHER:kept", `"tarball":"http://` + standIn.Host + path.Join(standIn.Path, "package"), "404 Not Found", "/here"} {
			if !strings.Contains(seen, want) || strings.Contains(seen, secret) {
				t.Errorf("for %s it saw no %s, or the token: %s", address, want, strings.ReplaceAll(seen, "filler ", ""))
			}
		}
		if g.Refused() != nil {
			t.Errorf("%v were refused", g.Refused())
		}
	}
}

func TestNothingElseIsReached(t *testing.T) {
	unwanted := func(_ http.ResponseWriter, r *http.Request) { t.Errorf("%s %s came through", r.Method, r.RequestURI) }
	mirror, private := mock(t, unwanted), mock(t, unwanted)
	g, _ := open(t, []string{"GOPROXY=http://" + mirror + "/go,direct"})
	for _, request := range []string{
		"GET http://" + private + "/", "GET http://" + private + "/mirror-1/x", "CONNECT " + private, "CONNECT " + mirror, "GET http://" + mirror + "/admin",
		"GET /gone", "GET /mirror-1/../admin", "GET /mirror-1/%2e%2e/admin", "GET /mirror-1/%252e%252e/admin", "GET /mirror-1/..;/admin", "PUT /mirror-1/x",
	} {
		for _, door := range g.Doors() {
			response := exchange(t, door, request)
			if !strings.Contains(response, "403") {
				t.Errorf("%s gave %s", request, response)
			}
		}
	}
	if !slices.Contains(g.Refused(), private) {
		t.Errorf("the refusals are %v", g.Refused())
	}
}

func TestARegistryIsReachedThroughStaffsProxy(t *testing.T) {
	proxy := mock(t, func(w http.ResponseWriter, r *http.Request) {
		conn, buffered, _ := http.NewResponseController(w).Hijack()
		_, _ = io.WriteString(conn, "HTTP/1.1 200 OK\r\n\r\n")
		greeting, _ := buffered.ReadString('\n')
		_, _ = io.WriteString(conn, r.Host+" "+r.Header.Get("Proxy-Authorization")+" "+greeting)
		_ = conn.Close()
	})
	g, _ := open(t, []string{"HTTPS_PROXY=http://a:b@" + proxy}, "https://registry.invalid/maven")
	response := exchange(t, g.proxy, "CONNECT registry.invalid:443 HTTP/1.0\r\n\r\nhello")
	if !strings.Contains(response, "registry.invalid:443 Basic YTpi hello") {
		t.Errorf("got %q", response)
	}
	for _, host := range []string{"registry.invalid:22", "other.invalid:443"} {
		response := exchange(t, g.proxy, "CONNECT "+host)
		if !strings.Contains(response, "403") {
			t.Errorf("%s gave %q", host, response)
		}
	}
}

func TestOnlyAddressesAreWithheld(t *testing.T) {
	got := Withhold([]string{"GOPROXY=mirror.invalid/token,off", "GOSUMDB=off", "npm_config_registry=https://a/b", "http_proxy=a:3", "GOPROXY=file:///srv/go", "A=b",
		"OWN_INDEX=http://a/token", "npm_config_https_proxy=a:3", "B=https://me:token@a"})
	if !slices.Equal(got, []string{"GOSUMDB=off", "GOPROXY=file:///srv/go", "A=b"}) {
		t.Errorf("got %q", got)
	}
}

func TestInstalledToolsNameTheirRegistries(t *testing.T) {
	tools := archivetest.Files{"go": "#!/bin/sh\necho https://go.invalid,direct; echo sum.invalid", "dotnet": "#!/bin/sh\necho E https://nuget.invalid/v3; echo D https://off.invalid"}.Folder(t)
	err := errors.Join(os.Chmod(tools+"/go", 0o755), os.Chmod(tools+"/dotnet", 0o755))
	if err != nil {
		t.Fatal(err)
	}
	registries, err := FindRegistries(t.Context(), []string{"PATH=" + tools}, nil, tools)
	if err != nil {
		t.Fatal(err)
	}
	got := slices.Sorted(maps.Keys(registries.tunnels))
	if !slices.Equal(got, []string{"go.invalid:443", "nuget.invalid:443", "sum.invalid:443"}) {
		t.Errorf("got %q", got)
	}
}

func TestOnlyLinksLoseTheMirrorsPath(t *testing.T) {
	for text, want := range map[string]string{
		`{"a":"\/registry\/token-7319\/npm\/a.tgz"}`:  `{"a":"\/mirror-1\/a.tgz"}`,
		`<a href='/registry/token-7319/files/a.whl'>`: `<a href='/hidden/files/a.whl'>`,
		`see /registry/token-7319/npm/a`:              `see /mirror-1/a`,
		`module a.invalid/registry/token-7319/npm`:    `module a.invalid/registry/token-7319/npm`,
	} {
		host := mock(t, func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, text) })
		_, env := open(t, nil, "http://"+host+"/registry/token-7319/npm")
		standIn, _ := url.Parse(env["BONEYARD_MIRROR_1"])
		got := exchange(t, standIn.Host, "GET "+standIn.Path+"/a")
		if !strings.HasSuffix(got, want) {
			t.Errorf("%s became %s", text, got)
		}
	}
}

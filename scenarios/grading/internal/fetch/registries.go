package fetch

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"net"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"golang.org/x/net/http/httpproxy"
)

var (
	// mirrorSettings name registries by their addresses. Student code gets them with the gateway's instead.
	mirrorSettings = []string{"GOPROXY", "GOSUMDB", "NPM_CONFIG_REGISTRY", "YARN_REGISTRY", "PIP_INDEX_URL", "PIP_EXTRA_INDEX_URL", "UV_INDEX_URL", "UV_DEFAULT_INDEX"}
	// sourceName matches the names that tools give to the settings of mirrors and proxies.
	sourceName          = lazy.MustCompile(`PROXY|REGISTRY|INDEX|MIRROR|REPO|SUMDB`)
	proxyName           = lazy.MustCompile(`(HTTPS?|ALL)_PROXY$`)
	addressWithUser     = lazy.MustCompile(`(?i)https?://[^\s/]+@`)
	certificateSettings = []string{"SSL_CERT_FILE", "NODE_EXTRA_CA_CERTS", "PIP_CERT"}
	// plainSettings are passed on as they are.
	plainSettings = append([]string{"GONOSUMDB", "GOPRIVATE", "SSL_CERT_DIR"}, certificateSettings...)

	webAddress = lazy.MustCompile(`(?i)https?://[^\s,|]+`)
	// bareAddress is an item of GOPROXY without its https://.
	bareAddress = lazy.MustCompile(`(^|[,|])([\w-]+\.[\w.:-]+(?:/[^,|]*)?)`)
)

// settings holds variables by their names in upper case.
type settings map[string]string

// settingsOf lets the last of two count.
func settingsOf(env []string) settings {
	all := settings{}
	for _, pair := range env {
		name, value, _ := strings.Cut(pair, "=")
		all[strings.ToUpper(name)] = value
	}
	all["GOPROXY"] = withSchemes(all["GOPROXY"])
	return all
}

func withSchemes(goProxy string) string {
	return bareAddress.ReplaceAllString(goProxy, "${1}https://$2")
}

// Withhold takes the addresses of mirrors and proxies out of the variables for student code, since any part of one may be a token.
func Withhold(env []string) []string {
	return slices.DeleteFunc(slices.Clone(env), func(pair string) bool {
		name, _, _ := strings.Cut(strings.ToUpper(pair), "=")
		namesSource := sourceName.MatchString(name) && webAddress.MatchString(settingsOf([]string{pair})[name])
		return namesSource || proxyName.MatchString(name) || addressWithUser.MatchString(pair)
	})
}

// Registries is all that a fetch may reach.
type Registries struct {
	settings settings
	mirrors  []*mirror
	// named has the addresses of --mirror.
	named []string
	// tunnels holds each host:port to which a fetch may open a connection of its own, without staff's tokens.
	tunnels   map[string]bool
	transport *http.Transport
}

// FindRegistries takes those that staff's variables name, some more, and those that the machine's package tools
// would use. The tools are asked in a folder that has no student's settings.
func FindRegistries(ctx context.Context, env, more []string, dir string) (*Registries, error) {
	all := settingsOf(env)
	return newRegistries(all, askTools(ctx, toolbox{env: env, path: all["PATH"], dir: dir}, all), more)
}

func newRegistries(all settings, found, named []string) (*Registries, error) {
	r := &Registries{settings: all, named: named, tunnels: map[string]bool{}, transport: transportFor(all)}
	for _, name := range mirrorSettings {
		for _, address := range webAddress.FindAllString(all[name], -1) {
			err := r.add(address)
			if err != nil {
				return nil, textfile.Hintf("check its address", "%s is wrong: %v", name, err)
			}
		}
	}
	for _, address := range slices.Concat(found, named) {
		err := r.add(address)
		if err != nil {
			return nil, textfile.Hintf("write it as https://host/path", "a --mirror is wrong: %v", err)
		}
	}
	// A database of checksums may be given by its name alone, with or without a key.
	name, _, _ := strings.Cut(all["GOSUMDB"], "+")
	if strings.Contains(name, ".") && !webAddress.MatchString(all["GOSUMDB"]) {
		r.tunnels[net.JoinHostPort(name, "443")] = true
	}
	return r, nil
}

func (r *Registries) add(address string) error {
	m, err := newMirror(address, len(r.mirrors)+1)
	if err != nil {
		return err
	}
	r.mirrors = append(r.mirrors, m)
	if m.base.Scheme == "https" {
		r.tunnels[hostAndPort(m.base)] = true
	}
	return nil
}

// transportFor follows staff's proxy and certificates.
func transportFor(all settings) *http.Transport {
	proxy := (&httpproxy.Config{HTTPProxy: all["HTTP_PROXY"], HTTPSProxy: all["HTTPS_PROXY"], NoProxy: all["NO_PROXY"]}).ProxyFunc()
	trusted, err := x509.SystemCertPool()
	if err != nil {
		trusted = x509.NewCertPool()
	}
	for _, name := range certificateSettings {
		certificates, _ := os.ReadFile(all[name])
		trusted.AppendCertsFromPEM(certificates)
	}
	return &http.Transport{
		Proxy:       func(request *http.Request) (*url.URL, error) { return proxy(request.URL) },
		DialContext: (&net.Dialer{Timeout: connectTime}).DialContext, TLSHandshakeTimeout: connectTime,
		TLSClientConfig: &tls.Config{RootCAs: trusted}, DisableCompression: true,
	}
}

func hostAndPort(address *url.URL) string {
	port := address.Port()
	if port == "" {
		port = map[string]string{"http": "80", "https": "443"}[address.Scheme]
	}
	return net.JoinHostPort(strings.ToLower(address.Hostname()), port)
}

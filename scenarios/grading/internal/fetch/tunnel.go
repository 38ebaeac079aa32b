package fetch

import (
	"bufio"
	"cmp"
	"context"
	"crypto/tls"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"time"

	"golang.org/x/net/netutil"
)

// tunnel joins student code to a registry, with which it then speaks TLS itself.
func (g *Gateway) tunnel(w http.ResponseWriter, request *http.Request) {
	far, err := g.registries.dial(request.Context(), request.Host)
	if err != nil {
		http.Error(w, "The registry cannot be reached.", http.StatusBadGateway)
		return
	}
	defer func() { _ = far.Close() }()
	near, buffered, err := http.NewResponseController(w).Hijack()
	if err != nil {
		return
	}
	defer context.AfterFunc(request.Context(), func() { _ = near.Close() })()
	_, _ = io.WriteString(near, "HTTP/1.1 200 OK\r\n\r\n")
	early, _ := buffered.Peek(buffered.Reader.Buffered())
	_, _ = far.Write(early)
	join(near, far)
}

// dial goes through staff's proxy, if they have one for that host.
func (r *Registries) dial(ctx context.Context, host string) (net.Conn, error) {
	proxy, err := r.transport.Proxy(&http.Request{URL: &url.URL{Scheme: "https", Host: host}})
	if err != nil {
		return nil, err
	}
	if proxy == nil {
		return r.transport.DialContext(ctx, "tcp", host)
	}
	conn, err := r.transport.DialContext(ctx, "tcp", hostAndPort(proxy))
	if err != nil {
		return nil, err
	}
	if proxy.Scheme == "https" {
		conn = tls.Client(conn, &tls.Config{RootCAs: r.transport.TLSClientConfig.RootCAs, ServerName: proxy.Hostname()})
	}
	err = connect(conn, host, proxy.User)
	if err != nil {
		_ = conn.Close()
		return nil, err
	}
	return conn, nil
}

func connect(proxy net.Conn, host string, user *url.Userinfo) error {
	request := &http.Request{Method: http.MethodConnect, URL: &url.URL{Opaque: host}, Host: host, Header: http.Header{}}
	if user != nil {
		password, _ := user.Password()
		request.Header.Set("Proxy-Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(user.Username()+":"+password)))
	}
	err := cmp.Or(proxy.SetDeadline(time.Now().Add(connectTime)), request.Write(proxy))
	if err != nil {
		return err
	}
	// In TLS the client speaks first, so the reader takes nothing beyond the response.
	response, err := http.ReadResponse(bufio.NewReader(proxy), request)
	if err != nil {
		return err
	}
	if response.StatusCode != http.StatusOK {
		return errors.New(response.Status)
	}
	return proxy.SetDeadline(time.Time{})
}

// join copies both ways until either side ends, and closes both.
func join(a, b net.Conn) {
	pour := func(from, to net.Conn) {
		_, _ = io.Copy(to, from)
		_ = to.Close()
	}
	go pour(a, b)
	pour(b, a)
}

// Relay is the gateway's end in a sandbox. It leads from each door to the socket, for as long as the process lives.
func Relay(doors []string, socket string) error {
	for _, door := range doors {
		listener, err := net.Listen("tcp4", door)
		if err != nil {
			return err
		}
		go relay(netutil.LimitListener(listener, maxConnections), socket)
	}
	return nil
}

func relay(listener net.Listener, socket string) {
	for {
		near, err := listener.Accept()
		if err != nil {
			return
		}
		var far net.Conn
		err = byShortName(socket, func(name string) (err error) {
			far, err = net.Dial("unix", name)
			return err
		})
		if err != nil {
			_ = near.Close()
			continue
		}
		go join(near, far)
	}
}

// byShortName names a socket through its open folder, since its path may have only 108 bytes.
func byShortName(socket string, use func(name string) error) error {
	folder, err := os.Open(filepath.Dir(socket))
	if err != nil {
		return err
	}
	defer func() { _ = folder.Close() }()
	return use(fmt.Sprintf("/proc/self/fd/%d/%s", folder.Fd(), filepath.Base(socket)))
}

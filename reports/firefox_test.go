package reports

import (
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/gobwas/ws"
	"github.com/gobwas/ws/wsutil"

	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

// offline sends all that Firefox would fetch for itself to a closed port of this machine.
const offline = `user_pref("network.proxy.type", 1);
user_pref("network.proxy.socks", "127.0.0.1");
user_pref("network.proxy.socks_port", 1);
user_pref("network.proxy.socks5_remote_dns", true);
user_pref("network.proxy.allow_bypass", false);
user_pref("network.proxy.failover_direct", false);
user_pref("network.dns.disabled", true);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
`

// firefox speaks WebDriver BiDi.
type firefox struct {
	complaintBook
	conn    net.Conn
	lastID  int
	context string
}

type object = map[string]any

func startFirefox(t testing.TB) browser {
	runnertest.Long(t)
	path, profile := findBrowser(t, "firefox-esr", "firefox"), t.TempDir()
	cmd := exec.Command(path, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0")
	cmd.Env = append(os.Environ(), "HOME="+profile)
	if err := errors.Join(os.WriteFile(filepath.Join(profile, "user.js"), []byte(offline), 0o600), cmd.Start()); err != nil {
		t.Fatal(err)
	}
	f := &firefox{}
	t.Cleanup(func() {
		if f.conn == nil || f.call("browser.close", object{}, nil) != nil {
			_ = cmd.Process.Kill()
		}
		_ = cmd.Wait()
	})
	var server struct {
		Port int `json:"ws_port"`
	}
	for deadline := time.Now().Add(3 * time.Minute); server.Port == 0 && time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		data, _ := os.ReadFile(filepath.Join(profile, "WebDriverBiDiServer.json"))
		_ = json.Unmarshal(data, &server)
	}
	conn, _, _, err := ws.Dial(t.Context(), fmt.Sprintf("ws://127.0.0.1:%d/session", server.Port))
	if err != nil {
		t.Fatal(err)
	}
	f.conn = conn
	var created struct{ Context string }
	err = errors.Join(f.call("session.new", object{"capabilities": object{}}, nil), f.call("browsingContext.create", object{"type": "tab"}, &created))
	f.context = created.Context
	events := object{"events": []string{"log.entryAdded", "network.beforeRequestSent"}, "contexts": []string{f.context}}
	if err = errors.Join(err, f.call("session.subscribe", events, nil)); err != nil {
		t.Fatal(err)
	}
	return f
}

// call reads the events that come before its result.
func (f *firefox) call(method string, params object, result any) error {
	f.lastID++
	request, _ := json.Marshal(object{"id": f.lastID, "method": method, "params": params})
	err := errors.Join(f.conn.SetDeadline(time.Now().Add(3*time.Minute)), wsutil.WriteClientText(f.conn, request))
	for err == nil {
		var data []byte
		var message struct {
			ID                     int
			Method, Error, Message string
			Result                 json.RawMessage
			Params                 struct {
				Type, Method, Text string
				Request            struct{ URL string }
			}
		}
		data, err = wsutil.ReadServerText(f.conn)
		_ = json.Unmarshal(data, &message)
		switch {
		case message.Method == "log.entryAdded":
			f.complain(message.Params.Type + "." + message.Params.Method + " " + message.Params.Text)
		case message.Method == "network.beforeRequestSent":
			f.noteRequest(message.Params.Request.URL)
		case message.ID != f.lastID:
		case message.Error != "":
			return fmt.Errorf("%s: %s: %s", method, message.Error, message.Message)
		case result == nil:
			return nil
		default:
			return json.Unmarshal(message.Result, result)
		}
	}
	return err
}

func (f *firefox) navigate(url string) error {
	return f.call("browsingContext.navigate", object{"context": f.context, "url": url, "wait": "complete"}, nil)
}

func (f *firefox) evaluate(expression string) (string, error) {
	var outcome struct {
		Result           struct{ Value string }
		ExceptionDetails struct{ Text string }
	}
	err := f.call("script.evaluate", object{"expression": expression, "target": object{"context": f.context}, "awaitPromise": false}, &outcome)
	if outcome.ExceptionDetails.Text != "" {
		err = errors.New(outcome.ExceptionDetails.Text)
	}
	return outcome.Result.Value, err
}

func (f *firefox) resize(width, height int) error {
	return f.call("browsingContext.setViewport", object{"context": f.context, "viewport": object{"width": width, "height": height}}, nil)
}

func (f *firefox) perform(device string, actions ...object) error {
	return f.call("input.performActions", object{"context": f.context, "actions": []object{{"type": device, "id": device, "actions": actions}}}, nil)
}

func (f *firefox) point(x, y float64, clicks bool) error {
	actions := []object{{"type": "pointerMove", "x": int(x), "y": int(y)}}
	if clicks {
		actions = append(actions, object{"type": "pointerDown", "button": 0}, object{"type": "pointerUp", "button": 0})
	}
	return f.perform("pointer", actions...)
}

func (f *firefox) press(key rune) error {
	return f.perform("key", object{"type": "keyDown", "value": string(key)}, object{"type": "keyUp", "value": string(key)})
}

func (f *firefox) screenshot() ([]byte, error) {
	var picture struct{ Data []byte }
	err := f.call("browsingContext.captureScreenshot", object{"context": f.context}, &picture)
	return picture.Data, err
}

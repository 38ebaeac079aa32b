package reports

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

var executables runnertest.Executables

func TestMain(m *testing.M) { runnertest.Main(m, &executables) }

// browser is one tab. Its complaints are the console's messages, exceptions, and requests for anything but a page.
type browser interface {
	navigate(url string) error
	// evaluate gives the JSON of an expression's value.
	evaluate(expression string) (string, error)
	resize(width, height int) error
	point(x, y float64, clicks bool) error
	// press takes a character, or one of keyTab, keyEnter and keyRight.
	press(key rune) error
	screenshot() ([]byte, error)
	complaints() []string
}

// These are WebDriver's codes.
const keyTab, keyEnter, keyRight = '\ue004', '\ue007', '\ue014'

// tab fails its test on any complaint.
type tab struct {
	testing.TB
	browser
}

func newTab(t testing.TB, b browser) tab {
	t.Cleanup(func() {
		if b.complaints() != nil {
			t.Errorf("the browser complained: %q", b.complaints())
		}
	})
	opened := tab{t, b}
	opened.must(b.resize(1280, 800))
	return opened
}

// inEachBrowser starts one of each kind for all of some checks, since a start takes seconds. Only CI has the time for Firefox.
func inEachBrowser(t *testing.T, checks map[string]func(tab)) {
	for name, start := range map[string]func(testing.TB) browser{"Chromium": startChromium, "Firefox": startFirefox} {
		t.Run(name, func(t *testing.T) {
			b := newTab(t, start(t))
			for name, check := range checks {
				t.Run(name, func(t *testing.T) {
					b.TB = t
					b.must(b.resize(1280, 800))
					check(b)
					b.keepPicture()
				})
			}
		})
	}
}

// keepPicture writes what is on the screen into the folder that PICTURES names, for a person to look at.
func (b tab) keepPicture() {
	if os.Getenv("PICTURES") != "" {
		picture, err := b.screenshot()
		b.must(err)
		b.must(os.WriteFile(filepath.Join(os.Getenv("PICTURES"), strings.ReplaceAll(b.Name(), "/", "-")+".png"), picture, 0o644))
	}
}

func (b tab) must(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func (b tab) open(dir string) {
	b.Helper()
	b.must(b.navigate("file://" + dir + "/" + PageFile))
}

// shorthand is what a test's expressions may use.
const shorthand = `const one = (s) => document.querySelector(s), all = (s) => [...document.querySelectorAll(s)],
	text = (s) => all(s).map((e) => e.textContent).join("|"),
	onScreen = (s) => all(s).some((e) => { const r = e.getBoundingClientRect(); return r.left >= 0 && r.right <= innerWidth && r.top >= 0 && r.bottom <= innerHeight });`

func (b tab) try(expression string) (string, error) {
	return b.evaluate("JSON.stringify((() => {" + shorthand + " return " + expression + "})() ?? null)")
}

func evaluate[T any](b tab, expression string) (value T) {
	b.Helper()
	encoded, err := b.try(expression)
	if err != nil || json.Unmarshal([]byte(encoded), &value) != nil {
		b.Fatalf("%s gave %s, %v", expression, encoded, err)
	}
	return value
}

// await outlasts errors, which come while a page loads.
func (b tab) await(condition string) {
	b.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		holds, err := b.try("Boolean(" + condition + ")")
		if holds == "true" {
			return
		}
		if time.Now().After(deadline) {
			b.keepPicture()
			b.Fatalf("never held: %s (%v)", condition, err)
		}
	}
}

func (b tab) reach(selector string, clicks bool) {
	b.Helper()
	b.await(fmt.Sprintf(`document.readyState === "complete" && one(%q).getClientRects().length`, selector))
	at := evaluate[[]float64](b, fmt.Sprintf(`(onScreen(%q) || one(%[1]q).scrollIntoView({block: "center"}),
		((r) => [r.x + r.width / 2, r.y + r.height / 2])(one(%[1]q).getClientRects()[0]))`, selector))
	b.must(b.point(at[0], at[1], clicks))
}

func (b tab) click(selector string) {
	b.Helper()
	b.reach(selector, true)
}

func (b tab) hover(selector string) {
	b.Helper()
	b.reach(selector, false)
}

func (b tab) typeIn(selector, text string) {
	b.Helper()
	b.click(selector)
	for _, key := range text {
		b.must(b.press(key))
	}
}

// pressUntil presses a key up to 200 times.
func (b tab) pressUntil(key rune, condition string) {
	b.Helper()
	for presses := 0; presses < 200 && !evaluate[bool](b, "Boolean("+condition+")"); presses++ {
		b.must(b.press(key))
	}
	b.await(condition)
}

// overheard keeps what would fail a test.
type overheard struct {
	testing.TB
	said *string
}

func (o overheard) Errorf(format string, args ...any) { *o.said = fmt.Sprintf(format, args...) }

func TestATabNoticesErrorsAndRequests(t *testing.T) {
	for name, start := range map[string]func(testing.TB) browser{"Chromium": startChromium, "Firefox": startFirefox} {
		var said string
		ran := false
		t.Run(name, func(t *testing.T) {
			b, dir := newTab(overheard{t, &said}, start(t)), t.TempDir()
			server := httptest.NewServer(http.NotFoundHandler())
			defer server.Close()
			b.must(os.WriteFile(dir+"/"+PageFile, []byte(`<script>console.error(1); missing()</script><img src="`+server.URL+`">`), 0o644))
			b.open(dir)
			b.await(`one("img").complete`)
			ran = true
		})
		for _, want := range []string{"console.error", "missing is not defined", "a request for http:"} {
			if ran && !strings.Contains(said, want) {
				t.Errorf("%s: %q is not in %s", name, want, said)
			}
		}
	}
}

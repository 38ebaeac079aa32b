package reports

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

var executables runnertest.Executables

func TestMain(m *testing.M) { runnertest.Main(m, &executables) }

// tab fails its test on any console message, exception or request to a network.
type tab struct {
	testing.TB
	ctx context.Context
}

func newTab(t testing.TB) tab {
	var browser string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil && browser == "" {
			browser = path
		}
	}
	runnertest.Need(t, browser != "", "Chromium")
	var mu sync.Mutex
	var complaints []string
	listen := func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *runtime.EventExceptionThrown:
			complaints = append(complaints, fmt.Sprintf("%+v", e.ExceptionDetails.Exception))
		case *runtime.EventConsoleAPICalled:
			complaints = append(complaints, "console."+string(e.Type))
		case *log.EventEntryAdded:
			complaints = append(complaints, e.Entry.Text)
		case *network.EventRequestWillBeSent:
			if url := e.Request.URL; !strings.HasPrefix(url, "data:") && e.Type != network.ResourceTypeDocument || strings.HasPrefix(url, "http") {
				complaints = append(complaints, "a request for "+url)
			}
		}
	}
	ctx, cancel := chromedp.NewContext(context.Background(), chromedp.WithListener(listen), chromedp.WithAllocatorOptions(
		chromedp.ExecPath(browser), chromedp.DisableGPU, chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true)))
	ctx, giveUp := context.WithTimeout(ctx, 5*time.Minute)
	t.Cleanup(func() {
		cancel()
		giveUp()
		mu.Lock()
		defer mu.Unlock()
		if complaints != nil {
			t.Errorf("the browser complained: %q", complaints)
		}
	})
	b := tab{t, ctx}
	b.do(chromedp.EmulateViewport(1280, 800))
	return b
}

func (b tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, actions...); err != nil {
		b.Fatal(err)
	}
}

func (b tab) open(dir string) {
	b.Helper()
	b.do(chromedp.Navigate("file://" + dir + "/" + PageFile))
}

func (b tab) click(selector string) {
	b.Helper()
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

// shorthand is what a test's expressions may use.
const shorthand = `const one = (s) => document.querySelector(s), all = (s) => [...document.querySelectorAll(s)],
	text = (s) => all(s).map((e) => e.textContent).join("|"),
	onScreen = (s) => all(s).some((e) => { const r = e.getBoundingClientRect(); return r.left >= 0 && r.right <= innerWidth && r.top >= 0 && r.bottom <= innerHeight });`

func evaluate[T any](b tab, expression string) T {
	b.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T]("(() => {"+shorthand+" return "+expression+"})()"))
	if err != nil {
		b.Fatalf("%s: %v", expression, err)
	}
	return value
}

func (b tab) await(condition string) {
	b.Helper()
	poll := chromedp.PollFunction[bool]("() => {"+shorthand+" return Boolean("+condition+")}",
		chromedp.WithPollingInterval(10*time.Millisecond), chromedp.WithPollingTimeout(time.Minute))
	if _, err := chromedp.Run(b.ctx, poll); err != nil {
		b.Fatalf("%s: %v", condition, err)
	}
}

// hover moves the mouse to the middle of an element.
func (b tab) hover(selector string) {
	b.Helper()
	at := evaluate[[]float64](b, fmt.Sprintf(`((r) => [r.x + r.width / 2, r.y + r.height / 2])(one(%q).getBoundingClientRect())`, selector))
	b.do(chromedp.MouseEvent("mouseMoved", at[0], at[1]))
}

// overheard keeps what would fail a test.
type overheard struct {
	testing.TB
	said *string
}

func (o overheard) Errorf(format string, args ...any) { *o.said = fmt.Sprintf(format, args...) }

func TestATabNoticesErrorsAndRequests(t *testing.T) {
	var said string
	ran := false
	t.Run("a bad page", func(t *testing.T) {
		b, dir := newTab(overheard{t, &said}), t.TempDir()
		if err := os.WriteFile(dir+"/"+PageFile, []byte(`<script>console.error(1); missing()</script><img src="gone.png">`), 0o644); err != nil {
			t.Fatal(err)
		}
		b.open(dir)
		b.await(`one("img").complete`)
		ran = true
	})
	for _, want := range []string{"console.error", "missing is not defined", "a request for file:"} {
		if ran && !strings.Contains(said, want) {
			t.Errorf("%q is not in %s", want, said)
		}
	}
}

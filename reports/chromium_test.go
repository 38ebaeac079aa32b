package reports

import (
	"cmp"
	"context"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

// complaintBook is safe for concurrent use.
type complaintBook struct {
	mu   sync.Mutex
	said []string
}

func (c *complaintBook) complain(text string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.said = append(c.said, text)
}

func (c *complaintBook) complaints() []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Clone(c.said)
}

func (c *complaintBook) noteRequest(url string) {
	isPage := strings.HasPrefix(url, "file:") && strings.Contains(url, ".html")
	if !isPage && !strings.HasPrefix(url, "data:") {
		c.complain("a request for " + url)
	}
}

func findBrowser(t testing.TB, names ...string) (found string) {
	for _, name := range names {
		path, _ := exec.LookPath(name)
		found = cmp.Or(found, path)
	}
	runnertest.Need(t, found != "", names[0])
	return found
}

type chromium struct {
	complaintBook
	ctx context.Context
}

func startChromium(t testing.TB) browser {
	c := &chromium{}
	path := findBrowser(t, "chromium", "chromium-browser", "google-chrome")
	ctx, cancel := chromedp.NewContext(context.Background(), chromedp.WithListener(c.listen), chromedp.WithAllocatorOptions(
		chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true)))
	ctx, giveUp := context.WithTimeout(ctx, 10*time.Minute)
	t.Cleanup(func() {
		cancel()
		giveUp()
	})
	c.ctx = ctx
	return c
}

func (c *chromium) listen(event any) {
	switch e := event.(type) {
	case *runtime.EventExceptionThrown:
		c.complain(fmt.Sprintf("%+v", e.ExceptionDetails.Exception))
	case *runtime.EventConsoleAPICalled:
		c.complain("console." + string(e.Type))
	case *log.EventEntryAdded:
		c.complain(e.Entry.Text)
	case *network.EventRequestWillBeSent:
		c.noteRequest(e.Request.URL)
	}
}

func (c *chromium) navigate(url string) error {
	return chromedp.Do(c.ctx, chromedp.Navigate(url))
}

func (c *chromium) evaluate(expression string) (string, error) {
	return chromedp.Run(c.ctx, chromedp.Evaluate[string](expression))
}

func (c *chromium) resize(width, height int) error {
	return chromedp.Do(c.ctx, chromedp.EmulateViewport(int64(width), int64(height)))
}

func (c *chromium) point(x, y float64, clicks bool) error {
	if clicks {
		return chromedp.Do(c.ctx, chromedp.MouseClickXY(x, y))
	}
	return chromedp.Do(c.ctx, chromedp.MouseEvent("mouseMoved", x, y))
}

func (c *chromium) press(key rune) error {
	named := map[rune]string{keyTab: kb.Tab, keyEnter: kb.Enter, keyRight: kb.ArrowRight}
	return chromedp.Do(c.ctx, chromedp.KeyEvent(cmp.Or(named[key], string(key))))
}

func (c *chromium) screenshot() ([]byte, error) {
	return chromedp.Run(c.ctx, chromedp.CaptureScreenshot())
}

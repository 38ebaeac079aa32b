package reports

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"html/template"
	"io"
	"io/fs"
	"strings"
	"sync"

	"github.com/boneyard/boneyard/scenarios"
)

//go:embed assets
var assets embed.FS

// joined is all assets of one kind. Their order does not matter: no script acts before the page has loaded.
func joined(pattern string) string {
	var b strings.Builder
	names, _ := fs.Glob(assets, "assets/"+pattern)
	for _, name := range names {
		data, _ := assets.ReadFile(name)
		b.Write(data)
	}
	// A browser hashes the script with plain line ends, whatever a checkout has made of them.
	return strings.ReplaceAll(b.String(), "\r\n", "\n")
}

var pages = sync.OnceValue(func() *template.Template {
	script, style := "\"use strict\";\n"+joined("*.js"), joined("*.css")
	hash := sha256.Sum256([]byte(script))
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"points": points, "earned": earned, "tally": tally, "grid": grid, "word": word, "sign": sign, "wentWrong": wentWrong, "firstReason": firstReason,
		"diffLines": diffLines, "scoreText": scoreText, "overrideLine": overrideLine, "gradebooks": Gradebooks,
		"signed": signed, "markText": MarkText, "remarksOn": remarksOn, "changeLine": changeLine, "openItems": openItems, "headcount": headcount,
		"style":  func() template.CSS { return template.CSS(style) },
		"script": func() template.JS { return template.JS(script) },
		// No other script may run, and nothing may be fetched.
		"policy": func() string {
			return "default-src 'none'; base-uri 'none'; form-action 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-" +
				base64.StdEncoding.EncodeToString(hash[:]) + "'"
		},
	}).ParseFS(assets, "assets/*.html"))
})

func writePage(w io.Writer, report *scenarios.Report, isInClass bool) error {
	return pages().ExecuteTemplate(w, "page.html", viewOf(report, isInClass))
}

// sign tells verdicts apart without colour.
func sign(verdict scenarios.Verdict) string {
	switch verdict {
	case scenarios.Pass:
		return "✓"
	case scenarios.Fail:
		return "✗"
	case scenarios.Error, scenarios.Inconclusive:
		return "?"
	default:
		return "–"
	}
}

type diffLine struct {
	Class, Text string
}

// diffLines marks the rows of expected against seen.
func diffLines(detail string) (lines []diffLine) {
	for line := range strings.Lines(detail) {
		class := map[string]string{"- |": "expected", "+ |": "seen"}[line[:min(3, len(line))]]
		lines = append(lines, diffLine{class, line})
	}
	return lines
}

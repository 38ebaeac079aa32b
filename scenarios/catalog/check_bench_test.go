package catalog

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"
)

const storeProto = `syntax = "proto3";
service Store { rpc Call(Fields) returns (Fields); }
message Fields { string key = 1; string value = 2; int64 amount = 3; int64 balance = 4; string account = 5; int64 position = 6; }
`

const storeYAML = `name: bench%d
proto: store.proto
model: %s
promise: %s
roles: [{name: node, count: 3}]
due: {within: 3s, of: all}
operations:
%s`

func putOrGet(i int) string {
	return fmt.Sprintf(`"op":%q,"key":"x","value":"%d"`, []string{"put", "get"}[i%2], 101+i/2)
}

func depositOrRead(i int) string {
	return fmt.Sprintf(`"op":%q,"account":"a","amount":"5","balance":"%d"`, []string{"deposit", "read"}[i%2], 5+i/2*5)
}

// BenchmarkCheckTenTimesTheHistory reads and judges right histories in which nothing overlaps. It reports the ratios of time and of
// allocated memory between 100,000 operations and 10,000.
func BenchmarkCheckTenTimesTheHistory(b *testing.B) {
	const keyValue = `  put: {call: Store.Call, request: {key: "{key}", value: "{value}"}}
  get: {call: Store.Call, request: {key: "{key}"}, reply: {value: value}}`
	const bank = `  deposit: {call: Store.Call, request: {account: "{account}", amount: "{amount}"}}
  read: {call: Store.Call, request: {account: "{account}"}, reply: {balance: balance}}`
	const log = `  append: {call: Store.Call, request: {value: "{value}"}}
  read: {call: Store.Call, request: {position: "{position}"}, reply: {value: value}}`
	for place, c := range []struct {
		model, promise, operations string
		line                       func(i int) string
	}{
		{"key-value", "linearizable", keyValue, putOrGet}, {"key-value", "sessions", keyValue, putOrGet},
		{"key-value", "read-your-writes", keyValue, putOrGet}, {"bank", "linearizable", bank, depositOrRead}, {"bank", "eventual", bank, depositOrRead},
		{"log", "linearizable", log, func(i int) string {
			return fmt.Sprintf(`"op":%q,"position":"%d","value":"%d"`, []string{"append", "read"}[i%2], 1+i/2, 101+i/2)
		}},
		{"boneybank", "", "", depositOrRead},
		{"dadtkv", "", "", func(i int) string {
			return fmt.Sprintf(`"op":"transaction","reads":["x"],"writes":[{"key":"x","value":%d}],"outcome":"commit","values":"x=%d"`, i+1, i)
		}},
	} {
		b.Run(c.model+"/"+c.promise, func(b *testing.B) {
			dir, name := b.TempDir(), c.model
			write := func(file, text string) string {
				if err := os.WriteFile(filepath.Join(dir, file), []byte(text), 0o644); err != nil {
					b.Fatal(err)
				}
				return filepath.Join(dir, file)
			}
			if c.promise != "" {
				write("store.proto", storeProto)
				name = write("assignment.yaml", fmt.Sprintf(storeYAML, place, c.model, c.promise, c.operations))
			}
			a, err := Open(name)
			if err != nil {
				b.Fatal(err)
			}
			var seconds, bytes [2]float64
			for b.Loop() {
				for size, count := range []int{10_000, 100_000} {
					var text strings.Builder
					for i := range count {
						fmt.Fprintf(&text, `{"client":"%d",%s,"call":%d,"return":%d}`+"\n", i%3, c.line(i), 100*i, 100*i+50)
					}
					path := write("h.jsonl", strings.Replace(text.String(), `"x=0"`, `"x=absent"`, 1))
					var before, after runtime.MemStats
					runtime.ReadMemStats(&before)
					began := time.Now()
					if result, _, err := a.CheckHistory(path); err != nil || result.Findings != nil {
						b.Fatal(err, result.Findings)
					}
					seconds[size] += time.Since(began).Seconds()
					runtime.ReadMemStats(&after)
					bytes[size] += float64(after.TotalAlloc - before.TotalAlloc)
				}
			}
			b.ReportMetric(seconds[1]/seconds[0], "times-as-long")
			b.ReportMetric(bytes[1]/bytes[0], "times-the-memory")
		})
	}
}

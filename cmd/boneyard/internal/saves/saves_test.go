package saves

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

// A story has a word for each event: a file changes during a run (a) or while idle (+a), the run ends (.), or is stopped (x).
// A ! follows each change that must count as a save. The files a and b are there from the start.
func TestOnlyAPersonsChangeIsASave(t *testing.T) {
	for name, story := range map[string]string{
		"a new file is output":                    "n n . +a! n . +a! n",
		"an old one is output the second time":    "a! x a . +b! a .",
		"a source may be saved again and again":   ". +a! a! x a! x a! x a! x . +b! a!",
		"a source that turns output ends no loop": ". +b! a! x a! x a! x a! x a! x a .",
		"output that a person saves is a source":  "a! x a . +b! a . wait +a! a!",
		"a log grows just after the run":          "n . +n +a!",
		"a new file of a person's is a source":    ". +n! n!",
	} {
		disk := snapshot{"a": {sum: [32]byte{1}}, "b": {sum: [32]byte{1}}}
		files := newFiles(func(snapshot) snapshot { return maps.Clone(disk) })
		for place, event := range strings.Fields(story) {
			path, saved := strings.Trim(event, "+!"), ""
			switch event {
			case ".":
				saved, _ = files.EndRun()
			case "x":
				files.Catch()
			case "wait":
				saved = files.savedWhileIdle()
			default:
				disk[path] = state{sum: [32]byte{byte(place + 2)}}
				saved = map[bool]func() string{true: files.savedWhileIdle, false: files.savedDuringRun}[event[0] == '+']()
			}
			if (saved != "") != strings.HasSuffix(event, "!") {
				t.Errorf("%s: event %d, %s, gave %q", name, place+1, event, saved)
			}
		}
	}
}

func TestOnlyToolsFoldersAndScratchFilesAreLeftOut(t *testing.T) {
	watched := strings.Fields("Cargo.toml app/a.csproj bin/start src/bin/server.rs src/target/A.java start")
	all, dir := fstest.MapFS{}, t.TempDir()
	for _, name := range append(strings.Fields("target/x app/obj/x env/pyvenv.cfg .git/x start~ out/index.html a/__pycache__/x"), watched...) {
		all[name] = &fstest.MapFile{}
	}
	if err := os.CopyFS(dir, all); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
	var got []string
	for path := range (scanner{[]string{"", "."}, "out"}).scan(nil) {
		got = append(got, filepath.ToSlash(path))
	}
	if slices.Sort(got); !slices.Equal(got, watched) {
		t.Errorf("got %q", got)
	}
}

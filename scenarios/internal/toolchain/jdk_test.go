package toolchain

import (
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"
)

func TestTheOldestJDKThatIsNewEnoughIsChosen(t *testing.T) {
	files, dir := fstest.MapFS{"jre/release": {Data: []byte(`JAVA_VERSION="22"`)}}, t.TempDir()
	for name, version := range map[string]string{"8": "1.8.0_412", "17": "17.0.15", "25": "25"} {
		files[name+"/release"] = &fstest.MapFile{Data: []byte(`JAVA_VERSION="` + version + `"`)}
		files[name+"/bin/javac"] = &fstest.MapFile{}
	}
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	homes, _ := filepath.Glob(filepath.Join(dir, "*"))
	for least, want := range map[int]string{8: "8", 11: "17", 22: "25", 26: "."} {
		if got := filepath.Base(oldestJDK(homes, least)); got != want {
			t.Errorf("for %d got %s, want %s", least, got, want)
		}
	}
}

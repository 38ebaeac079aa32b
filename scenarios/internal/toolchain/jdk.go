package toolchain

import (
	"os"
	"path/filepath"
	"strconv"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
)

// jdkPlaces are where systems install them.
var jdkPlaces = []string{"/usr/lib/jvm/*", "/opt/*", "/opt/*/lib/jvm", "/Library/Java/JavaVirtualMachines/*/Contents/Home", `C:\Program Files\*\jdk*`}

var javaVersion = lazy.MustCompile(`JAVA_VERSION="(?:1\.)?(\d+)`)

// FindJDK gives the folder of the oldest JDK that has at least some release, or "".
func FindJDK(least int) string {
	homes := []string{os.Getenv("JAVA_HOME")}
	for _, pattern := range jdkPlaces {
		found, _ := filepath.Glob(pattern)
		homes = append(homes, found...)
	}
	return oldestJDK(homes, least)
}

func oldestJDK(homes []string, least int) (oldest string) {
	best := 0
	for _, home := range homes {
		text, _ := os.ReadFile(filepath.Join(home, "release"))
		compilers, _ := filepath.Glob(filepath.Join(home, "bin", "javac*"))
		match := javaVersion.FindStringSubmatch(string(text))
		if match == nil || compilers == nil || home == "" {
			continue
		}
		release, _ := strconv.Atoi(match[1])
		if release >= least && (best == 0 || release < best) {
			best = release
			oldest = home
		}
	}
	return oldest
}

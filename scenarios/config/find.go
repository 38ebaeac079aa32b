package config

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

// FindScript finds the script that a file names. The whole name is tried in every folder before
// its base name is tried in any, so Demo/05/script is never taken for the script of Demo/06.
func FindScript(name, namedIn, scriptsDir string) (string, error) {
	whole := strings.ReplaceAll(name, `\`, "/")
	names := slices.Compact([]string{whole, path.Base(whole)})
	folders := searchFolders(namedIn, scriptsDir)
	if found := existing(whole); filepath.IsAbs(whole) && found != "" {
		return found, nil
	}
	for _, candidate := range names {
		for _, folder := range folders {
			if found := existing(filepath.Join(folder, candidate)); found != "" && !sameFile(found, namedIn) {
				return found, nil
			}
		}
	}
	tried := "tried " + textfile.List(names, "and") + ", also with .txt, in " + strings.Join(folders, ", ")
	switch below := findBelow(scriptsDir, path.Base(whole)); len(below) {
	case 0:
		return "", textfile.Hintf(tried+". Pass --scripts DIR to look elsewhere, or --script FILE to use another script instead", "the script %q was not found", name)
	case 1:
		return below[0], nil
	default:
		return "", textfile.Hintf("point --scripts at one folder", "the script %q could be %s", name, textfile.List(below, "or"))
	}
}

// searchFolders lists the file's folder, --scripts, the folders above the file and the working one.
func searchFolders(namedIn, scriptsDir string) []string {
	folders := []string{filepath.Dir(namedIn)}
	if scriptsDir != "" {
		folders = append(folders, scriptsDir)
	}
	if folder, err := filepath.Abs(folders[0]); err == nil {
		for ; filepath.Dir(folder) != folder; folder = filepath.Dir(folder) {
			folders = append(folders, filepath.Dir(folder))
		}
	}
	if !slices.Contains(folders, ".") {
		folders = append(folders, ".")
	}
	return folders
}

func isCalled(file, name string) bool {
	return strings.EqualFold(file, name) || strings.EqualFold(file, name+".txt")
}

// existing also forgives a difference of case, which the author's Windows did not mind.
func existing(file string) string {
	candidates := []string{file, file + ".txt"}
	entries, _ := os.ReadDir(filepath.Dir(file))
	for _, entry := range entries {
		if isCalled(entry.Name(), filepath.Base(file)) {
			candidates = append(candidates, filepath.Join(filepath.Dir(file), entry.Name()))
		}
	}
	for _, candidate := range candidates {
		if info, err := os.Stat(candidate); err == nil && info.Mode().IsRegular() {
			return candidate
		}
	}
	return ""
}

func findBelow(root, name string) (found []string) {
	if root == "" {
		return nil
	}
	_ = filepath.WalkDir(root, func(file string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() && isCalled(entry.Name(), name) {
			found = append(found, file)
		}
		return nil
	})
	return found
}

func sameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

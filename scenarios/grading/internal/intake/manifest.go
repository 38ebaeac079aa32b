package intake

import (
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/internal/verdict"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	mendHint   = "Mend a copy of it, and grade that under its name; or set its grade with boneyard override."
	nestedHint = "Remove its own .git folder and add its files, or check it out as a submodule. If nothing was handed in, set its grade with boneyard override."
)

var (
	meantAsManifest = lazy.MustCompile(`(?i)^submis|^manifest|\.ya?ml$`)
	webAddress      = lazy.MustCompile(`https?://`)
)

func doubt(hint, format string, args ...any) scenarios.Finding {
	finding := scenarios.Errorf(Rule, format, args...)
	finding.Hint = hint
	return finding
}

func several(what string, names []string) scenarios.Finding {
	return doubt("Remove all but the one that is to be graded. If these are several students, unpack it and name its folder as the class.",
		"The submission has more than one %s: %s.", what, textfile.List(names, "and"))
}

func (c Course) findManifest(dir tree.Path, manifests []string, w *Work) {
	if c.OneSender {
		manifests = withoutCopies(dir, manifests)
	}
	switch others := c.projectsBeside(dir, manifests); {
	case len(manifests) > 1:
		w.Unfit = several("manifest", manifests)
	case others != nil:
		w.Unfit = several("project", append(others, path.Dir(manifests[0])))
	case len(manifests) == 1:
		c.readOwn(dir, manifests[0], w)
	case c.Manifest != nil:
		c.useDefault(dir, w)
	default:
		w.Unfit = explainAbsence(dir)
	}
}

// projectsBeside finds what the course's manifest would fit, beside a folder that has its own. They may be a class.
func (c Course) projectsBeside(dir tree.Path, manifests []string) []string {
	if c.Manifest == nil || c.OneSender || len(manifests) != 1 {
		return nil
	}
	s, err := runner.ParseSubmission(c.Manifest, dir, c.Terms)
	if err != nil {
		return nil
	}
	_, files := namedBy(s)
	var others []string
	own := path.Dir(manifests[0])
	for _, home := range homesOf(dir, files) {
		isWithin := func(inner, outer string) bool { return outer == "." || strings.HasPrefix(inner+"/", outer+"/") }
		if !isWithin(home, own) && !isWithin(own, home) {
			others = append(others, home)
		}
	}
	return others
}

// namedBy lists the first part of each word of a submission's commands, and those that look like files.
func namedBy(s *runner.Submission) (names, files []string) {
	for _, word := range slices.Concat(s.Commands()...) {
		first, _, _ := strings.Cut(filepath.ToSlash(filepath.Clean(word)), "/")
		names = append(names, first)
		if path.Ext(first) != "" {
			files = append(files, first)
		}
	}
	return names, files
}

// explainAbsence fails a submission only if nothing in it could stand for the manifest or the work.
func explainAbsence(dir tree.Path) scenarios.Finding {
	found := survey(dir, nil)
	for _, name := range found.others {
		switch file := dir.Join(name); {
		case meantAsManifest.MatchString(path.Base(name)) && readsLikeManifest(file):
			return doubt(mendHint, "%s, but %s may be meant as one.", noManifest, name)
		case !found.hasSource && webAddress.MatchString(glance(file)):
			return doubt(mendHint, "The submission has no source, but %s has a link.", name)
		}
	}
	_, hasNoSubmodules := dir.Join(".gitmodules").Lstat()
	if !found.hasSource && (len(found.others)+len(found.archives) == 0 || hasNoSubmodules == nil) {
		return doubt(nestedHint, "The submission's folder has no work in it. Git leaves a repository within another one so.")
	}
	if found.hasSource {
		return scenarios.Failf(verdict.RuleManifest, noManifest+".")
	}
	return scenarios.Failf(Rule, "The submission has no source, and no %s.", runner.ManifestName)
}

// setAsideLoneManifest takes out one that was uploaded beside the archive of its project.
func setAsideLoneManifest(dir tree.Path) *textfile.File {
	found := survey(dir, nil)
	if len(found.manifests) != 1 || found.archives == nil {
		return nil
	}
	name := found.manifests[0]
	file, err := dir.Join(name).Text(runner.MaxManifestBytes)
	isUsed := func(packed string) bool { return strings.Contains(file.Text, path.Base(packed)) }
	isSource := func(other string) bool { return other != name && !document.MatchString(path.Base(other)) }
	if err != nil || slices.ContainsFunc(found.archives, isUsed) || slices.ContainsFunc(found.others, isSource) ||
		slices.ContainsFunc(contents(dir.Join(name).Parent()), fs.FileInfo.IsDir) {
		return nil
	}
	_ = dir.Join(name).Remove()
	return file
}

// withoutCopies drops the manifests of a project that was handed in twice.
func withoutCopies(dir tree.Path, manifests []string) []string {
	if len(manifests) < 2 {
		return manifests
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(manifests, func(manifest string) bool {
		digest, _ := dir.Join(manifest).Parent().Digest()
		digest += glance(dir.Join(manifest))
		repeated := seen[digest]
		seen[digest] = true
		return repeated
	})
}

func wrong(name string, err error) scenarios.Finding {
	finding := scenarios.Failf(Rule, "The submission's %s is wrong.", path.Base(name))
	finding.Detail = err.Error()
	return finding
}

func (c Course) readOwn(dir tree.Path, name string, w *Work) {
	var err error
	w.Own = name
	w.Manifest, err = dir.Join(name).Text(runner.MaxManifestBytes)
	if err == nil {
		w.Submission, err = runner.ParseSubmission(w.Manifest, dir.Join(name).Parent(), c.Terms)
	}
	if err != nil {
		w.Submission, w.Unfit = nil, wrong(name, err)
	}
}

// useDefault looks for the folder that has what the manifest's commands name.
func (c Course) useDefault(dir tree.Path, w *Work) {
	s, err := runner.ParseSubmission(c.Manifest, dir, c.Terms)
	if err != nil {
		w.Unfit = wrong(c.Manifest.Name, err)
		return
	}
	named, files := namedBy(s)
	s.Dir = unwrap(s.Dir, named)
	homes := homesOf(s.Dir, files)
	isHere := slices.ContainsFunc(contents(s.Dir), func(child fs.FileInfo) bool { return slices.Contains(named, child.Name()) })
	switch {
	case isHere || homes == nil:
	case len(homes) == 1:
		s.Dir = s.Dir.Join(homes[0])
	default:
		w.Unfit = several("project", homes)
		return
	}
	w.Submission, w.Manifest = s, c.Manifest
}

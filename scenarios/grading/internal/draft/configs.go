package draft

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	// maxConfigs bounds the files that each run writes.
	maxConfigs     = 60
	maxClientLines = 20
)

var (
	processLine = lazy.MustCompile(`(?m)^[ \t]*P[ \t]+(\S+)[ \t]+(\S+)(.*)$`)
	slotLine    = lazy.MustCompile(`(?m)^[ \t]*F[ \t]+\d+(.*)$`)
	shortSlot   = lazy.MustCompile(`(?m)^[ \t]*D[ \t]+\d\d?\s*$`)
	address     = lazy.MustCompile(`^(https?://)?[\w.-]+:\d+/?$`)
	namedConfig = lazy.MustCompile(`(?i)[\w-]*conf[\w-]*\.(txt|cfg|conf)\b`)
	notConfigs  = []string{".cs", ".py", ".js", ".md", ".pdf", ".dll", ".exe", ".pdb", ".json", ".diff", ".patch", ".so"}
)

// findConfigs lists every place at which a program may look for the config, the likeliest first.
func (p *project) findConfigs(launcher program) (configs []string, err error) {
	others := 0
	for _, name := range append(slices.Clone(p.sources), p.inBuildFolders()...) {
		if slices.Contains(notConfigs, strings.ToLower(path.Ext(name))) {
			continue
		}
		lines := processLine.FindAllStringSubmatch(p.read(name), -1)
		switch {
		case slices.ContainsFunc(lines, p.isServerLine):
			configs = append(configs, name)
		case len(lines) > 1 && slices.ContainsFunc(lines, func(line []string) bool { return address.MatchString(strings.TrimSpace(line[3])) }):
			others++
		}
	}
	if configs == nil && others > 0 {
		return nil, textfile.Hintf("pass the right one as --assignment", "its configs are for another assignment than %s", p.assignment.Name)
	}
	code := ""
	for _, each := range p.programs {
		code += each.code
	}
	if configs == nil {
		configs = []string{cmp.Or(namedConfig.FindString(code), "config.txt")}
	}
	rank := func(name string) int {
		names := func(code string) bool {
			return strings.Contains(strings.ToLower(code), strings.ToLower(path.Base(name)))
		}
		return slices.Index([]bool{names(launcher.code), names(code), true}, true)
	}
	slices.SortStableFunc(configs, func(a, b string) int { return rank(a) - rank(b) })
	return append(configs[:min(len(configs), maxConfigs)], p.copiesOf(configs)...), nil
}

func (p *project) isServerLine(line []string) bool {
	return slices.ContainsFunc(p.assignment.Roles, func(role assignment.Role) bool { return strings.EqualFold(role.Word, line[2]) })
}

// inBuildFolders finds the files that students have put there by hand.
func (p *project) inBuildFolders() (names []string) {
	for _, each := range p.programs {
		if each.isCSharp() && p.dir.Join(each.buildFolder()).IsFolder() {
			for _, name := range p.dir.Join(each.buildFolder()).Sources() {
				names = append(names, path.Join(each.buildFolder(), name))
			}
		}
	}
	return names
}

// copiesOf lists the places to which a build copies configs. It copies a library's files for each program too.
func (p *project) copiesOf(configs []string) (copies []string) {
	for _, projectFile := range p.withExtension(".csproj") {
		text := strings.ToLower(p.read(projectFile))
		for _, name := range configs {
			if !strings.Contains(text, "copytooutputdirectory") || !strings.Contains(text, strings.ToLower(path.Base(name))) {
				continue
			}
			inProject := path.Base(name)
			if isWithin(name, path.Dir(projectFile)) {
				inProject = relative(path.Dir(projectFile), name)
			}
			for _, each := range p.programs {
				copied := path.Join(each.buildFolder(), inProject)
				if each.isCSharp() && !slices.Contains(configs, copied) && !slices.Contains(copies, copied) && len(copies) < maxConfigs {
					copies = append(copies, copied)
				}
			}
		}
	}
	return copies
}

// addConfigs takes the dialect from the first config, which the submission is known to read.
func (p *project) addConfigs(configs []string) {
	p.set("  config", configs)
	p.guessf("The config is %s.", configs[0])
	sample := ""
	var clientLines []string
	if slices.Contains(p.sources, configs[0]) || slices.Contains(p.inBuildFolders(), configs[0]) {
		sample = p.read(configs[0])
	}
	lines, servers, isBare := processLine.FindAllStringSubmatch(sample, -1), 0, true
	for _, line := range lines {
		if p.isServerLine(line) {
			servers, isBare = servers+1, isBare && !strings.Contains(line[3], "://")
		} else {
			clientLines = append(clientLines, generalise(line))
		}
	}
	if clientLines != nil {
		p.set("  client_line", withFurtherClients(clientLines[:min(len(clientLines), maxClientLines)]))
	}
	if shortSlot.MatchString(sample) {
		p.set("  slot_in_seconds", true)
		p.guessf("Its D line is in seconds.")
	}
	if isBare && servers > 0 {
		p.set("  bare_addresses", true)
		p.guessf("Its addresses have no http://.")
	}
	slot := slotLine.FindStringSubmatch(sample)
	if slot != nil && len(lines) > servers && countStates(slot[1]) == len(lines) {
		p.set("  client_states", true)
		p.guessf("Its F lines have a state for each client.")
	}
}

// generalise keeps the script's name, since the launcher knows where that script is.
func generalise(line []string) string {
	words := []string{"P", "{id}", line[2]}
	for word := range strings.FieldsSeq(strings.NewReplacer("{", "", "}", "").Replace(line[3])) {
		match := address.FindStringSubmatch(word)
		if match != nil {
			word = match[1] + "{host}:{port}"
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

// withFurtherClients gives each client beyond the sample's a script of its own, unless the sample's share one.
func withFurtherClients(lines []string) []string {
	const scriptPlace = 3
	last := strings.Fields(lines[len(lines)-1])
	isShared := len(slices.Compact(slices.Sorted(slices.Values(lines)))) < len(lines)
	if len(lines) == 1 || isShared || len(last) <= scriptPlace || strings.Contains(last[len(last)-1], "{port}") {
		return lines
	}
	last[len(last)-1] = "{script}"
	return append(lines, strings.Join(last, " "))
}

func countStates(text string) int {
	letters, _, _ := strings.Cut(text, "(")
	return cmp.Or(len(strings.Fields(letters)), strings.Count(text, "("))
}

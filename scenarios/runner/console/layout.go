package console

import (
	"cmp"
	"context"
	"errors"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/toolchain"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/internal/intercept"
	"github.com/boneyard/boneyard/scenarios/runner/internal/isolation"
	"github.com/boneyard/boneyard/scenarios/runner/internal/launcher"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

// maxRewritten bounds a file in which a launcher may have left ports or its start.
const maxRewritten = 256 << 10

var (
	anyNumber = lazy.MustCompile(`\d+`)
	urlPort   = lazy.MustCompile(`:\d+`)
)

// layOut gives every member its port, and those that are started their folders, commands and links.
func (r *consoleRun) layOut(ctx context.Context) (err error) {
	r.dir, err = tree.NewTemp(runner.FolderPrefix)
	if err == nil {
		err = r.addMembers()
	}
	if err == nil {
		r.network, err = r.stage.connect(r)
	}
	if err != nil {
		return err
	}
	r.network.Fail = r.abort
	source, children := r.Submission.Dir, map[string]launcher.Child{}
	var changed []string
	if r.way.Launcher != nil {
		source = r.project(r.launcherDir())
		children, changed, err = r.runLauncher(ctx)
	}
	for _, m := range r.members {
		if m.started && err == nil {
			m.folder, err = r.copyTo(source, m.dir)
			err = errors.Join(err, r.link(m))
		}
	}
	if err == nil {
		err = r.chooseStart(ctx)
	}
	for _, m := range r.members {
		if m.started && err == nil {
			err = r.configure(m, children[m.ID], changed)
		}
	}
	return err
}

func (r *consoleRun) addMembers() error {
	all := slices.Clone(r.Scenario.Servers)
	for _, client := range r.Scenario.Clients {
		all = append(all, scenarios.Server{ID: client.ID, Role: runner.ClientRole})
	}
	for i, description := range all {
		port, err := reserveUnround()
		if err != nil {
			return err
		}
		m := &member{
			Record: process.Record{ID: description.ID, Role: description.Role, Output: process.NewOutput(r.slot)},
			port:   port,
			dir:    tree.At(filepath.Join(r.dir, strconv.Itoa(i+1))),
		}
		m.started = !slices.Contains(r.Absent, m.ID) && (m.Role != runner.ClientRole || r.stage.runsClients())
		r.members = append(r.members, m)
		if m.started && r.Jail.Isolates() {
			m.network, err = isolation.NewNetwork()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// reserveUnround finds a port that cannot be taken for a time in milliseconds among a launcher's arguments.
func reserveUnround() (*process.Port, error) {
	for {
		port, err := process.ReservePort()
		if err != nil || port.Number%100 != 0 {
			return port, err
		}
		port.Release()
	}
}

// project is the copy in a private folder. A path such as "/folder/project\config.txt" needs a link beside it.
func (r *consoleRun) project(private tree.Path) tree.Path {
	return private.Join(r.Submission.Dir.Base())
}

func (r *consoleRun) copyTo(source, private tree.Path) (*intercept.WindowsFolder, error) {
	err := cmp.Or(private.Renew(), r.project(private).MkdirAll(), tree.Clone(source, r.project(private)), toolchain.WritePoolSettings(private))
	if errors.As(err, new(tree.Refusal)) {
		err = (&evidence.Halt{Kind: evidence.LimitReached, Limit: evidence.Limit{Resource: evidence.Folder}, Error: err.Error()}).Err()
	}
	project := r.project(private)
	folder := &intercept.WindowsFolder{Root: private, Shows: r.Jail.Shows, Anywhere: map[string]string{}}
	folder.OnMiss = func(file tree.Path) { r.noteMiss(project, file) }
	for name, program := range r.programs() {
		folder.Anywhere[name] = project.Join(program).String()
	}
	for _, name := range r.configs() {
		folder.Anywhere[strings.ToLower(path.Base(name))] = project.Join(name).String()
	}
	return folder, err
}

func (r *consoleRun) configs() []string {
	return slices.Concat([]string{r.console.Config}, r.console.OtherConfigs, r.habits.configs)
}

// likeConfig matches the names that students give one. A runtime looks for many other files that are not there.
var likeConfig = lazy.MustCompile(`(?i)\.(txt|cfg|conf|ini|in)$|^[^.]*conf[^.]*$`)

func (r *consoleRun) noteMiss(project, file tree.Path) {
	const kept = 3
	inner, isWithin := project.Locate(file.String())
	if !isWithin || !likeConfig.MatchString(file.Base()) {
		return
	}
	name := inner.From(project)
	r.learn(func(h *Habits) {
		if len(h.missed) < kept && !slices.Contains(h.missed, name) {
			h.missed = append(h.missed, name)
		}
	})
}

// link opens the ports by which a member reaches the others.
func (r *consoleRun) link(from *member) error {
	from.dials = map[int]int{}
	for _, to := range r.members {
		betweenClients := from.Role == runner.ClientRole && to.Role == runner.ClientRole
		isReachable := to.started && r.hasLinks() || to.Role == runner.ClientRole && r.callsClients() && !to.started
		if to == from || betweenClients || !isReachable {
			continue
		}
		port := to.port
		if from.network == nil {
			var err error
			port, err = reserveUnround()
			if err != nil {
				return err
			}
			r.reserved = append(r.reserved, port)
			from.dials[to.port.Number] = port.Number
		}
		at := links.Target{Place: from.network, Address: port.Address()}
		r.stage.route(links.Entrance{Link: links.Link{From: from.ID, To: to.ID}, At: at, Target: to.target()}, to)
	}
	return nil
}

func (r *consoleRun) callsClients() bool {
	return r.CallsBack || strings.Contains(r.clientLine(0), "{port}")
}

func (r *consoleRun) clientLine(place int) string {
	lines := r.console.ClientLines
	if lines == nil {
		return r.ClientLine
	}
	return lines[min(place, len(lines)-1)]
}

// chooseStart waits for the new day if T would come after midnight, since it would read as long past.
func (r *consoleRun) chooseStart(ctx context.Context) error {
	for {
		r.start = time.Now().Add(max(r.Pace.Startup, r.habits.Startup) + time.Second).Truncate(time.Second)
		if r.start.Day() == time.Now().Day() {
			return nil
		}
		err := process.Sleep(ctx, time.Second)
		if err != nil {
			return err
		}
	}
}

// placeholders fills a text about a member, for a reader that has some links and a copy in some folder.
func (r *consoleRun) placeholders(m *member, dials map[int]int, project string) *strings.Replacer {
	port := cmp.Or(dials[m.port.Number], m.port.Number)
	return strings.NewReplacer("{id}", m.ID, "{host}", process.Host, "{port}", strconv.Itoa(port), "{start}", r.start.Format(time.TimeOnly),
		"{config}", filepath.Join(project, r.console.Config), "{script}", filepath.Join(project, strings.ReplaceAll(r.console.Script, "{id}", m.ID)))
}

// files gives the configs and the scripts, for a reader that has some links.
func (r *consoleRun) files(dials map[int]int) map[string]string {
	files := map[string]string{}
	var servers []scenarios.Server
	var serverIDs, clientIDs []string
	var clientLines strings.Builder
	for _, m := range r.members {
		if m.Role != runner.ClientRole {
			servers = append(servers, scenarios.Server{ID: m.ID, Role: m.Role, Address: process.Loopback(cmp.Or(dials[m.port.Number], m.port.Number))})
			serverIDs = append(serverIDs, m.ID)
			continue
		}
		files[strings.ReplaceAll(r.console.Script, "{id}", m.ID)] = r.Scripts[m.ID]
		clientLines.WriteString(r.placeholders(m, dials, "").Replace(r.clientLine(len(clientIDs))) + "\n")
		clientIDs = append(clientIDs, m.ID)
	}
	dialect := r.console.Dialect
	dialect.AlwaysSuspicions = dialect.AlwaysSuspicions || r.habits.NeedsSuspicions
	text := dialect.Apply(r.Config(servers, clientLines.String(), r.start.Format(time.TimeOnly)), serverIDs, clientIDs)
	for _, name := range r.configs() {
		files[name] = text
	}
	return files
}

func (r *consoleRun) write(project tree.Path, files map[string]string) (err error) {
	onWindows := &intercept.WindowsFolder{Root: project}
	for name, content := range files {
		// A file whose name differs only in case is the same file.
		file, exists := project.Locate(onWindows.Resolve(project.String(), name))
		if !exists {
			file = project.Join(name)
		}
		err = errors.Join(err, file.Write(content))
	}
	if onWindows.Resolve(project.String(), r.way.WorkDir) == "" {
		err = errors.Join(err, project.Join(r.way.WorkDir).MkdirAll())
	}
	if err != nil {
		return (&evidence.Halt{Kind: evidence.Misplaced, Error: err.Error()}).Err()
	}
	return nil
}

// configure writes a member's files, and fills its command: the manifest's, or else the launcher's.
func (r *consoleRun) configure(m *member, child launcher.Child, changed []string) (err error) {
	project, files := r.project(m.dir), r.files(m.dials)
	for _, name := range changed {
		content, _ := project.Join(name).Head(maxRewritten)
		files[name] = r.adapt(m, string(content), urlPort)
	}
	err = r.write(project, files)
	if err == nil {
		m.files, err = r.Jail.Server(m.dir.Anchor)
	}
	if r.way.Run[m.Role] != nil {
		m.workDir = m.folder.Resolve(project.String(), r.way.WorkDir)
		for _, word := range r.way.Run[m.Role] {
			m.Command = append(m.Command, r.placeholders(m, m.dials, project.String()).Replace(word))
		}
		if m.Command[0] != "dotnet" || r.Submission.Build != nil {
			m.Command = launcher.Direct(m.folder, m.workDir, m.Command)
		}
		return err
	}
	m.workDir = r.adapt(m, child.Dir, nil)
	for _, word := range child.Command {
		m.Command = append(m.Command, r.adapt(m, word, anyNumber))
	}
	for _, pair := range child.Env {
		m.env = append(m.env, r.adapt(m, pair, anyNumber))
	}
	return err
}

// adapt gives what the launcher wrote a member's own folder, our start, and the ports of the member's links.
func (r *consoleRun) adapt(m *member, text string, port *lazy.Regexp) string {
	pieces := strings.Split(text, r.launcherDir().String())
	for i := 0; i < len(pieces) && port != nil; i++ {
		pieces[i] = port.ReplaceAllStringFunc(pieces[i], func(match string) string {
			digits := strings.TrimPrefix(match, ":")
			number, _ := strconv.Atoi(digits)
			if m.dials[number] == 0 {
				return match
			}
			return strings.TrimSuffix(match, digits) + strconv.Itoa(m.dials[number])
		})
		pieces[i] = launcher.Start{Launched: r.launched, Ours: r.start, Now: time.Now()}.Replace(pieces[i])
	}
	return strings.Join(pieces, m.dir.String())
}

package cli

import (
	"cmp"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/system"
)

// byHand holds the flags of the commands that start one process of the reference.
type byHand struct {
	start      string
	loopback   bool
	controlled bool
}

func (f *byHand) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.start, "start", "", "when slot 1 begins, as `HH:MM:SS`, in place of the config's T")
	cmd.Flags().BoolVar(&f.loopback, "loopback", false, "take every host in the config for this machine")
}

func nodeCommand() *cobra.Command {
	var f byHand
	var data string
	cmd := &cobra.Command{
		Use:     "node ID CONFIG",
		Short:   "Start one server of the reference, on the config's wall clock",
		Example: "  boneyard node 1 config.txt\n  boneyard node 4 config.txt --loopback --start 14:30:00",
		Args:    takes(cobra.ExactArgs(2)),
		RunE: func(cmd *cobra.Command, args []string) error {
			s, id, err := f.load(args, func(file *textfile.File, a *assignment.Assignment, _ string) (*scenarios.Scenario, textfile.Problems) {
				return config.Parse(file, a)
			})
			if err != nil {
				return err
			}
			if s.Server(id) == nil {
				return textfile.Hintf("start a client with boneyard client", "%s has no server %s", args[1], id)
			}
			// A core runs under one lock, so more threads would only spin; and its heap is small.
			runtime.GOMAXPROCS(1)
			debug.SetGCPercent(400)
			launch := system.Launch{Scenario: s, ID: id, Controlled: f.controlled, Data: cmp.Or(data, "boneyard-data-"+id), Log: os.Stdout}
			return system.Of(s.Assignment).Serve(cmd.Context(), launch)
		},
	}
	f.addFlags(cmd)
	cmd.Flags().StringVar(&data, "data", "", "the `folder` for what survives a crash (default: boneyard-data-ID)")
	cmd.Flags().BoolVar(&f.controlled, "controlled", false, "take slots from the Control service instead of the wall clock")
	return cmd
}

func clientCommand() *cobra.Command {
	var f byHand
	var scripts config.Scripts
	var once bool
	cmd := &cobra.Command{
		Use:   "client ID CONFIG",
		Short: "Start one client of the reference, on the config's wall clock",
		Example: "  boneyard client 7 config.txt\n  boneyard client 8 config.txt --script deposits.txt --once\n" +
			"  boneyard client 2 chimera.txt   # with the id of a Chimera node: type commands to it",
		Args: takes(cobra.ExactArgs(2)),
		RunE: func(cmd *cobra.Command, args []string) error {
			s, id, err := f.load(args, func(file *textfile.File, a *assignment.Assignment, id string) (*scenarios.Scenario, textfile.Problems) {
				scripts.OnlyFor = id
				return config.Load(file, a, scripts)
			})
			if err != nil {
				return err
			}
			reference := system.Of(s.Assignment)
			if s.Server(id) != nil && reference.Console != nil {
				return reference.Console(cmd.Context(), s, id, os.Stdin, os.Stdout)
			}
			if s.Client(id) == nil {
				return textfile.Hintf("start a server with boneyard node", "%s has no client %s", args[1], id)
			}
			s.Client(id).Loop = !once
			return reference.RunClient(cmd.Context(), s, id, os.Stdout)
		},
	}
	f.addFlags(cmd)
	addScriptFlags(cmd, &scripts)
	cmd.Flags().BoolVar(&once, "once", false, "run the script once instead of in a loop")
	return cmd
}

type configReader func(file *textfile.File, a *assignment.Assignment, id string) (*scenarios.Scenario, textfile.Problems)

func (f *byHand) load(args []string, read configReader) (*scenarios.Scenario, string, error) {
	file, err := textfile.Read(args[1])
	if err != nil {
		return nil, "", err
	}
	a, err := config.Detect(file, catalog.All())
	if err != nil {
		return nil, "", err
	}
	id, err := a.ParseID(args[0])
	if err != nil {
		return nil, "", err
	}
	s, problems := read(file, a, id)
	if s == nil {
		return nil, "", problems
	}
	if f.start != "" {
		if s.Start, err = config.ParseStart(f.start); err != nil {
			return nil, "", err
		}
	}
	if s.Start == "" {
		problems.Warn(file, 0, textfile.Hintf("give every process the same --start, so that their slots agree", "there is no start time, so slot 1 begins now"))
	}
	if !f.controlled {
		printProblems(problems)
	}
	return s, id, config.ChooseHosts(s, f.loopback)
}

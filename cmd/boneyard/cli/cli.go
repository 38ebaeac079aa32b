// Package cli is the boneyard command.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Exit statuses.
const (
	exitFail       = 1
	exitBadInput   = 2
	exitIncomplete = 3
)

// exitError ends the program with a status. Any other error is bad input or usage.
type exitError struct {
	status int
	// cause is nil if the output has said it all.
	cause error
}

func (e exitError) Error() string {
	return fmt.Sprint(e.cause)
}

// Main obeys the command line, and ends the program unless all went well.
func Main() {
	endings := []os.Signal{os.Interrupt, syscall.SIGTERM}
	// Under nohup it must stay ignored.
	if !signal.Ignored(syscall.SIGHUP) {
		endings = append(endings, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), endings...)
	// After one signal, a second ends the program at once. The keepers clean up either way.
	context.AfterFunc(ctx, stop)
	root := rootCommand()
	root.SetArgs(withMinusSigns(os.Args[1:]))
	err := root.ExecuteContext(ctx)
	runner.Finish()
	if err != nil {
		exit := exitError{exitBadInput, err}
		errors.As(err, &exit)
		printError(exit.cause)
		os.Exit(exit.status)
	}
}

func printError(err error) {
	var problems textfile.Problems
	switch {
	case err == nil:
	case errors.As(err, &problems):
		fmt.Fprintln(os.Stderr, problems)
	case errors.As(err, new(textfile.Problem)):
		fmt.Fprintln(os.Stderr, "boneyard:", err)
	default:
		fmt.Fprint(os.Stderr, "boneyard: ")
		for line := range strings.SplitSeq(err.Error(), "\n") {
			fmt.Fprintln(os.Stderr, textfile.Printable(line))
		}
	}
}

func printProblems(problems textfile.Problems) {
	if len(problems) > 0 {
		printError(problems)
	}
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "boneyard",
		Short: "Grade distributed-systems coursework with real processes",
		Long: "Boneyard starts a submission's servers. In each time slot it freezes or crashes some, and tells\n" +
			"them whom to suspect. It checks what the clients saw, and writes a report.\n\n" +
			"Exit status: 0 pass, 1 fail, 2 bad input or usage, 3 inconclusive or error.",
		Example:      "  boneyard test --submission my-bank\n  boneyard convert config.txt > exam.feature\n  boneyard grade submissions",
		SilenceUsage: true, SilenceErrors: true, Version: version(),
	}
	root.SetVersionTemplate("boneyard {{.Version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return textfile.Hintf("see "+cmd.CommandPath()+" --help", "%v", err)
	})
	root.AddCommand(testCommand(), runCommand(), convertCommand(), lintCommand(), gradeCommand(), mergeCommand(), overrideCommand(),
		marksCommand(), bugsCommand(), vetCommand(), puppetCommand(), feedbackCommand(), doctorCommand(), workerCommand(),
		initCommand(), exploreCommand(), checkCommand(), reportCommand(), nodeCommand(), clientCommand(), stepsCommand(), versionCommand())
	addCompletion(root)
	return root
}

func addCompletion(root *cobra.Command) {
	var names []string
	for _, a := range catalog.All() {
		names = append(names, a.Name+"\t"+a.Title)
	}
	choices := map[string][]string{"assignment": names, "to": {"feature", "yaml", "config"}}
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		for flag, words := range choices {
			// It fails for the commands without that flag.
			_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
		}
		if cmd.Name() == "completion" {
			cmd.Example = "  source <(boneyard completion bash)"
		}
	}
}

// takes checks the number of arguments, and answers a wrong one with the command's usage line.
func takes(count cobra.PositionalArgs) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if err := count(cmd, args); err != nil {
			return textfile.Hintf("usage: "+cmd.UseLine(), "%s %v", cmd.Name(), err)
		}
		return nil
	}
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use: "version", Short: "Print the version", Example: "  boneyard version", Args: takes(cobra.NoArgs),
		Run: func(*cobra.Command, []string) { fmt.Println("boneyard", version()) },
	}
}

func version() string {
	info, isKnown := debug.ReadBuildInfo()
	if !isKnown {
		return "(unknown)"
	}
	return info.Main.Version
}

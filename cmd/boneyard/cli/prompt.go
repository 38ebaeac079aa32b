package cli

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/term"

	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/steps/puppet"
)

// busyText stands for the prompt while the run goes on. Commands can be typed ahead.
const busyText = "... "

// prompt is the person's end of a session. On a terminal, lines appear above the one that is being typed.
type prompt struct {
	io.Writer
	commands chan string
	// terminal is nil for a pipe, whose commands are shown with the last text as they are obeyed.
	terminal *term.Terminal
	text     string
	close    func()
}

func openPrompt(interrupt func()) *prompt {
	p := &prompt{Writer: os.Stdout, commands: make(chan string), close: func() {}}
	keyboard := int(os.Stdin.Fd())
	if !term.IsTerminal(keyboard) || !term.IsTerminal(int(os.Stdout.Fd())) {
		go p.readPipe()
		return p
	}
	state, err := term.MakeRaw(keyboard)
	if err != nil {
		go p.readPipe()
		return p
	}
	keys := interruptible{os.Stdin, interrupt}
	p.terminal = term.NewTerminal(struct {
		io.Reader
		io.Writer
	}{keys, os.Stdout}, busyText)
	p.terminal.AutoCompleteCallback = completeCommand
	width, height, err := term.GetSize(keyboard)
	if err == nil && width > 0 {
		_ = p.terminal.SetSize(width, height)
	}
	p.Writer = p.terminal
	p.close = func() {
		p.setText("")
		_ = term.Restore(keyboard, state)
	}
	go func() {
		p.readTerminal()
		// Ctrl-C must still work after Ctrl-D.
		_, _ = io.Copy(io.Discard, keys)
	}()
	return p
}

func (p *prompt) readPipe() {
	defer close(p.commands)
	lines := bufio.NewScanner(os.Stdin)
	for lines.Scan() {
		p.commands <- lines.Text()
	}
}

func (p *prompt) readTerminal() {
	defer close(p.commands)
	for {
		line, err := p.terminal.ReadLine()
		if err != nil && !errors.Is(err, term.ErrPasteIndicator) {
			return
		}
		p.commands <- line
	}
}

func (p *prompt) say(line string) {
	_, _ = fmt.Fprintln(p, textfile.Printable(line))
}

func (p *prompt) setText(text string) {
	p.text = text
	if p.terminal != nil {
		p.terminal.SetPrompt(text)
		// This draws the line again.
		_, _ = p.terminal.Write(nil)
	}
}

func (p *prompt) show(output puppet.Output) {
	switch {
	case output.Line != "":
		p.say(output.Line)
	case output.Prompt != "":
		p.setText(output.Prompt)
	case p.terminal != nil:
		p.setText(busyText)
	case output.Obeyed != "":
		p.say(p.text + output.Obeyed)
	}
}

func completeCommand(line string, position int, key rune) (completed string, end int, isDone bool) {
	fitting := slices.DeleteFunc(slices.Clone(puppet.Words), func(word string) bool { return !strings.HasPrefix(word, line) })
	if key != '\t' || position < len(line) || len(fitting) != 1 {
		return "", 0, false
	}
	return fitting[0] + " ", len(fitting[0]) + 1, true
}

// interruptible notices Ctrl-C, which a raw terminal sends as a byte.
type interruptible struct {
	keyboard  io.Reader
	interrupt func()
}

func (i interruptible) Read(buffer []byte) (int, error) {
	const ctrlC = 3
	count, err := i.keyboard.Read(buffer)
	if bytes.IndexByte(buffer[:count], ctrlC) >= 0 {
		i.interrupt()
	}
	return count, err
}

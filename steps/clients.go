package steps

import (
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const scripted = `clients? (.+?) (runs?|loops? over) `

var clientSentences = []sentence{
	{
		pattern: `in slot (\d+),? client (\S+) (.+?)`, example: "in slot 1 client 7 {phrase}",
		meaning: "One operation, after the due answers to those before it.",
		apply: func(d *draft, args []string) error {
			request, err := d.Assignment.Requests.Parse(args[2])
			if err != nil {
				return err
			}
			return d.pin(count(args[0]), assignment.Pinned{Client: args[1], Request: request})
		},
	},
	{
		pattern: `in slot (\d+),? these happen at once`, example: "in slot 1 these happen at once:", takes: aTable,
		below:   [][]string{{"client", "operation", "times"}, {"7, 8", "{operation}", "5"}},
		meaning: "The operations of different clients overlap.",
		apply: func(d *draft, args []string) error {
			var operations []assignment.Pinned
			err := d.eachRow([]string{"client", "operation"}, []string{"times"}, func(cells map[string]string) (err error) {
				operations, err = d.appendPinned(operations, cells)
				return err
			})
			if err != nil {
				return err
			}
			return d.pin(count(args[0]), operations...)
		},
	},
	{
		pattern: scripted + `these steps`, example: "client 7 loops over these steps:", takes: aTable,
		below:   [][]string{{"steps", "times"}, {"{operation}; wait 500 ms", "2"}},
		meaning: "Until the last slot ends. With `runs` they are done once, to the end.",
		apply: func(d *draft, args []string) error {
			var blocks []assignment.Block
			err := d.eachRow([]string{"steps"}, []string{"times"}, func(cells map[string]string) error {
				block, err := d.block(cells)
				blocks = append(blocks, block)
				return err
			})
			if err != nil {
				return err
			}
			return d.addScripted(args, blocks...)
		},
	},
	{
		pattern: scripted + `the script`, example: "client 7 runs the script:", takes: aDocString,
		meaning: "The same with the lines of a client's script.",
		apply: func(d *draft, args []string) error {
			// The padding makes the script's line numbers those of the feature.
			return d.addScript(args, &textfile.File{Name: d.file.Name, Text: strings.Repeat("\n", d.docStringLine) + d.docString})
		},
	},
	{
		pattern: scripted + `the script ["“](.+)["”]`, example: `client 7 loops over the script "client_1"`,
		meaning: "The same with a script in a file.",
		apply: func(d *draft, args []string) error {
			script, err := d.scripts.get(args[2], d.file.Name)
			if err != nil {
				return err
			}
			d.scriptNames = append(d.scriptNames, args[2])
			return d.addScript(args, script)
		},
	},
}

func times(cell string) (int, error) {
	if cell == "" {
		return 1, nil
	}
	return assignment.ParseTimes(cell)
}

func (d *draft) appendPinned(operations []assignment.Pinned, cells map[string]string) ([]assignment.Pinned, error) {
	request, err := d.Assignment.Requests.Parse(cells["operation"])
	if err != nil {
		return operations, err
	}
	repeats, err := times(cells["times"])
	clients := assignment.SplitList(cells["client"])
	switch {
	case err != nil:
		return operations, err
	case clients == nil:
		return operations, textfile.Hintf("name one or more", "the row has no client")
	case len(operations)+repeats*len(clients) > scenarios.MaxSteps:
		return operations, assignment.ErrTooManySteps
	}
	for range repeats {
		for _, client := range clients {
			operations = append(operations, assignment.Pinned{Client: client, Request: request})
		}
	}
	return operations, nil
}

func (d *draft) block(cells map[string]string) (block assignment.Block, err error) {
	if block.Times, err = times(cells["times"]); err != nil {
		return block, err
	}
	block.Steps, err = d.Assignment.ParseSteps(cells["steps"])
	return block, err
}

func (d *draft) addScript(args []string, script *textfile.File) error {
	steps, problems := config.ParseScript(script, d.Assignment)
	if problems.Err() != nil {
		return problems
	}
	d.warnings = append(d.warnings, problems...)
	return d.addScripted(args, assignment.Block{Times: 1, Steps: steps})
}

func (d *draft) addScripted(args []string, blocks ...assignment.Block) error {
	for _, id := range assignment.SplitList(args[0]) {
		client, err := d.AddClient(id, strings.HasPrefix(strings.ToLower(args[1]), "loop"))
		if err != nil {
			return err
		}
		for _, block := range blocks {
			if err := d.Extend(client, block); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *draft) pin(slot int, operations ...assignment.Pinned) error {
	d.action.slot = slot
	for _, op := range operations {
		d.action.clients = append(d.action.clients, op.Client)
	}
	return d.Pin(slot, operations...)
}

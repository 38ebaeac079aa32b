package archive

import (
	"bufio"
	"cmp"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime/debug"
	"sync"
)

// A few bytes of 7z, rar, xz or zstd can ask for gigabytes, and Go cannot recover from a lack of memory. So these are
// decoded by this executable in a process of its own, which the kernel holds to a limit.

const (
	decoderName = "boneyard-decoder"
	// maxDecoderBytes allows for the dictionaries of every tool's strongest usual setting.
	maxDecoderBytes = 256 << 20
	chunkBytes      = 64 << 10
	// archiveDescriptor is the first after standard error.
	archiveDescriptor = 3
)

// order is a byte that tells the decoder how to go on.
type order byte

const (
	nextEntry order = iota
	nextChunk
)

// answer is an entry, a chunk of the last entry, or the end of either, with the error that caused it.
type answer struct {
	Entry Entry
	Chunk []byte
	IsEnd bool
	Error string
}

func (a answer) err() error {
	if a.Error == "" {
		return nil
	}
	return errors.New(a.Error)
}

var errTooDemanding = fmt.Errorf("unpacking it takes more than the limit of %d MB of memory", maxDecoderBytes>>20)

// The decoder takes over in init, so that any program that imports this package can be one, tests too.
func init() {
	if os.Args[0] != decoderName {
		return
	}
	debug.SetMemoryLimit(maxDecoderBytes / 2)
	limitMemory(maxDecoderBytes)
	decode(os.NewFile(archiveDescriptor, os.Args[1]), bufio.NewReader(os.Stdin), gob.NewEncoder(os.Stdout))
	os.Exit(0)
}

func decode(file *os.File, orders io.ByteReader, answers *gob.Encoder) {
	buffer := make([]byte, chunkBytes)
	err := walkHere(file, func(e Entry) error {
		open := sync.OnceValues(e.Open)
		reply := answer{Entry: e}
		for {
			err := answers.Encode(reply)
			if err != nil {
				return err
			}
			next, err := orders.ReadByte()
			if err != nil || order(next) == nextEntry {
				closeIfRead(reply, open)
				return err
			}
			reply = readChunk(open, buffer)
		}
	})
	_ = answers.Encode(endBy(err))
}

// closeIfRead lets a solid archive go on from where the entry ends.
func closeIfRead(last answer, open func() (io.ReadCloser, error)) {
	if last.Entry.Open != nil {
		return
	}
	content, err := open()
	if err == nil {
		_ = content.Close()
	}
}

func readChunk(open func() (io.ReadCloser, error), buffer []byte) answer {
	content, err := open()
	if err != nil {
		return endBy(err)
	}
	size, err := content.Read(buffer)
	reply := answer{}
	if err != nil {
		reply = endBy(err)
	}
	reply.Chunk = buffer[:size]
	return reply
}

func endBy(err error) answer {
	if err == nil || err == io.EOF { //nolint:errorlint // Readers give it as it is, and a wrapped one is a failure.
		return answer{IsEnd: true}
	}
	return answer{IsEnd: true, Error: err.Error()}
}

// decoder is the other side of decode. It reads the entry that is being visited.
type decoder struct {
	orders  io.Writer
	answers *gob.Decoder
	last    answer
}

func (d *decoder) receive() error {
	d.last = answer{}
	err := d.answers.Decode(&d.last)
	if err != nil {
		return errTooDemanding
	}
	return nil
}

func (d *decoder) ask(next order) error {
	_, _ = d.orders.Write([]byte{byte(next)})
	return d.receive()
}

func (d *decoder) Read(into []byte) (int, error) {
	for len(d.last.Chunk) == 0 {
		if d.last.IsEnd {
			return 0, cmp.Or(d.last.err(), io.EOF)
		}
		err := d.ask(nextChunk)
		if err != nil {
			return 0, err
		}
	}
	size := copy(into, d.last.Chunk)
	d.last.Chunk = d.last.Chunk[size:]
	return size, nil
}

func walkApart(file *os.File, visit func(Entry) error) error {
	process := &exec.Cmd{
		Path: "/proc/self/exe", Args: []string{decoderName, file.Name()}, Env: []string{"GOMAXPROCS=1"}, ExtraFiles: []*os.File{file},
	}
	orders, err := process.StdinPipe()
	if err != nil {
		return err
	}
	answers, err := process.StdoutPipe()
	if err != nil {
		return err
	}
	err = process.Start()
	if err != nil {
		return err
	}
	defer func() {
		_ = process.Process.Kill()
		_ = process.Wait()
	}()
	d := &decoder{orders: orders, answers: gob.NewDecoder(answers)}
	for err = d.receive(); err == nil && !d.last.IsEnd; err = d.ask(nextEntry) {
		entry := d.last.Entry
		entry.Open = opened(d)
		err = visit(entry)
		if err != nil {
			return err
		}
	}
	return cmp.Or(err, d.last.err())
}

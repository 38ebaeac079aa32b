//go:build unix

package process

import (
	"errors"
	"os"
	"syscall"

	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/runner/internal/intercept"
)

// keepIntercepted is keep under a filter. It first sends the harness one byte, with the filter's listener if there is one.
func keepIntercepted(spec Spec, lifeline, output *os.File) evidence.Exit {
	listener, err := intercept.Install()
	var rights []byte
	if err == nil {
		rights = syscall.UnixRights(int(listener.Fd()))
	}
	err = errors.Join(err, syscall.Sendmsg(socketDescriptor, []byte{0}, rights, nil, 0))
	_ = listener.Close()
	if err != nil {
		return notStarted(spec.Command[0], errors.New("its paths cannot be intercepted ("+err.Error()+")"))
	}
	return keep(spec, lifeline, output)
}

// serveCalls takes the listener that keepIntercepted sends.
func (k *keeper) serveCalls(done <-chan struct{}, handle intercept.Handler) {
	control := make([]byte, syscall.CmsgSpace(4))
	_, size, _, _, _ := k.socket.ReadMsgUnix(make([]byte, 1), control)
	for _, listener := range filesIn(control[:max(0, size)]) {
		go intercept.Serve(listener, done, handle)
	}
}

package machine

import (
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/anypb"
)

// Pack encodes a message with its type. Encoding fails only on a string that is not UTF-8, and all
// strings in a core came through protobuf or a decoded config, so a failure is a bug.
func Pack(message proto.Message) *anypb.Any {
	packed, err := anypb.New(message)
	if err != nil {
		panic(err)
	}
	return packed
}

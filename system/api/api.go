// Package api holds the gRPC contracts between Boneyard and a submission. The generated Go is in
// the packages below it.
package api

import "embed"

// Contracts holds the .proto files and their generated Go.
//
//go:embed *.proto */*.pb.go
var Contracts embed.FS

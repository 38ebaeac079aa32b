// Command boneyard grades distributed-systems coursework.
package main

import "github.com/boneyard/boneyard/cmd/boneyard/cli"

func main() {
	cli.Main()
}

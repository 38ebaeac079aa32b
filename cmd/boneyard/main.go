// Command boneyard grades distributed-systems coursework.
package main

import "github.com/boneyard/boneyard"

func main() {
	boneyard.Main()
}

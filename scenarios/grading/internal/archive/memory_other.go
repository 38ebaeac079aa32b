//go:build !linux

package archive

func limitMemory(uint64) {}

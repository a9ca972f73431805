package notation

import (
	"bytes"
	"io"
)

// The limits of [Read]. A process with little memory gets lower ones.
const (
	MaxBytes = 64 << 20 // of text
	MaxSize  = 1 << 23  // symbols in all rules, heads included
)

const (
	// alwaysFits bytes are read without asking how much memory there is.
	alwaysFits = 256 << 10

	// The most memory that reading and compiling take.
	memoryPerByte   = 8
	memoryPerSymbol = 256
)

type readLimits struct{ bytes, size int }

// readWithinLimits returns the limits that apply, and the text up to one byte past them.
func readWithinLimits(r io.Reader, availableMemory func() int64) ([]byte, readLimits, error) {
	limits := readLimits{MaxBytes, MaxSize}
	data, err := io.ReadAll(io.LimitReader(r, alwaysFits))
	if err != nil || len(data) < alwaysFits {
		return data, limits, err
	}
	room := availableMemory()
	limits.bytes = int(min(max(room/memoryPerByte, alwaysFits), MaxBytes))
	limits.size = affordableSize(room)
	data, err = io.ReadAll(io.LimitReader(io.MultiReader(bytes.NewReader(data), r), int64(limits.bytes)+1))
	return data, limits, err
}

func affordableSize(memory int64) int { return int(min(memory/memoryPerSymbol, MaxSize)) }

func refusal(limit string, lowered bool) string {
	message := "the grammar is larger than the limit of " + limit
	if lowered {
		message += " that the free memory allows"
	}
	return message
}

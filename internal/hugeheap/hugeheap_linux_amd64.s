//go:build !purego

// func growStack()
TEXT ·growStack(SB), $25165824-0
	RET

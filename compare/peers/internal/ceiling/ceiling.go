// Package ceiling runs the inner loop of the shuffle tables with nothing
// around it: table loads, two byte shuffles and an OR of three, with every
// table in the first-level cache. No product by that method can be faster.
package ceiling

/*
static _Alignas(64) char tables[512];

// Each step looks up eight inner indices for eight columns, for a row in each byte.
#define TURN(step) step(0) step(1) step(2) step(3) step(4) step(5) step(6) step(7)
#define STEP512(sum) \
	"vbroadcasti32x4 " #sum "*16(%1), %%zmm10; vbroadcasti32x4 128+" #sum "*16(%1), %%zmm11;" \
	"vpshufb %%zmm8, %%zmm10, %%zmm10; vpshufb %%zmm9, %%zmm11, %%zmm11;" \
	"vpternlogq $0xfe, %%zmm10, %%zmm11, %%zmm" #sum ";"
#define STEP256(sum) \
	"vbroadcasti128 " #sum "*16(%1), %%ymm10; vbroadcasti128 128+" #sum "*16(%1), %%ymm11;" \
	"vpshufb %%ymm8, %%ymm10, %%ymm10; vpshufb %%ymm9, %%ymm11, %%ymm11;" \
	"vpor %%ymm10, %%ymm11, %%ymm11; vpor %%ymm11, %%ymm" #sum ", %%ymm" #sum ";"
// With VBMI it is ten inner indices, from one load.
#define STEPVBMI(sum) \
	"vmovdqa64 " #sum "*64(%1), %%zmm11; vpermb %%zmm11, %%zmm8, %%zmm10; vpermb %%zmm11, %%zmm9, %%zmm11;" \
	"vpternlogq $0xfe, %%zmm10, %%zmm11, %%zmm" #sum ";"
#define LOOP(step) __asm__ volatile("1:" TURN(step) "dec %0; jg 1b; vzeroupper" : "+r"(turns) : "r"(tables) : \
	"cc", "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7", "xmm10", "xmm11")

static void spin(int bytes, long long turns) {
#ifdef __x86_64__
	if (bytes == 32) LOOP(STEP256);
	else if (!__builtin_cpu_supports("avx512vbmi")) LOOP(STEP512);
	else { turns = turns * 8 / 10; LOOP(STEPVBMI); }
#endif
}
*/
import "C"

// Run takes the least time that so many products of two bits can, on vectors
// of 32 or 64 bytes. The processor must have those.
func Run(vectorBytes int, bitProducts int64) {
	const stepsPerTurn, innerPerStep, columnsPerStep = 8, 8, 8
	C.spin(C.int(vectorBytes), C.longlong(bitProducts/int64(vectorBytes*stepsPerTurn*innerPerStep*columnsPerStep)))
}

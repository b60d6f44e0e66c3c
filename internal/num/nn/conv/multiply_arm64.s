#include "textflag.h"

// ROW adds one value of a, times the 16 of b in V16 to V19, to a row's sums.
#define ROW(value, s0, s1, s2, s3) \
	VFMLA V16.S4, value.S4, s0.S4; \
	VFMLA V17.S4, value.S4, s1.S4; \
	VFMLA V18.S4, value.S4, s2.S4; \
	VFMLA V19.S4, value.S4, s3.S4

// func addTileNEON(c, a, b []float32, cRowStep, aRowStep, aColStep, bRowStep, depth int)
TEXT ·addTileNEON(SB), NOSPLIT, $0-112
	MOVD c_base+0(FP), R0
	MOVD a_base+24(FP), R4
	MOVD b_base+48(FP), R8
	MOVD cRowStep+72(FP), R9
	MOVD aRowStep+80(FP), R10
	MOVD aColStep+88(FP), R11
	MOVD bRowStep+96(FP), R12
	MOVD depth+104(FP), R13
	LSL  $2, R11
	LSL  $2, R12

	// R0 to R3 point at the rows of c, and R4 to R7 at those of a.
	ADD R9<<2, R0, R1
	ADD R9<<2, R1, R2
	ADD R9<<2, R2, R3
	ADD R10<<2, R4, R5
	ADD R10<<2, R5, R6
	ADD R10<<2, R6, R7

	VLD1 (R0), [V0.S4, V1.S4, V2.S4, V3.S4]
	VLD1 (R1), [V4.S4, V5.S4, V6.S4, V7.S4]
	VLD1 (R2), [V8.S4, V9.S4, V10.S4, V11.S4]
	VLD1 (R3), [V12.S4, V13.S4, V14.S4, V15.S4]

next:
	VLD1.P  (R8)(R12), [V16.S4, V17.S4, V18.S4, V19.S4]
	VLD1R.P (R4)(R11), [V20.S4]
	VLD1R.P (R5)(R11), [V21.S4]
	VLD1R.P (R6)(R11), [V22.S4]
	VLD1R.P (R7)(R11), [V23.S4]
	ROW(V20, V0, V1, V2, V3)
	ROW(V21, V4, V5, V6, V7)
	ROW(V22, V8, V9, V10, V11)
	ROW(V23, V12, V13, V14, V15)
	SUBS    $1, R13
	BNE     next

	VST1 [V0.S4, V1.S4, V2.S4, V3.S4], (R0)
	VST1 [V4.S4, V5.S4, V6.S4, V7.S4], (R1)
	VST1 [V8.S4, V9.S4, V10.S4, V11.S4], (R2)
	VST1 [V12.S4, V13.S4, V14.S4, V15.S4], (R3)
	RET

#include "textflag.h"

// ROW adds one value of a, times the 16 of b in Y8 and Y9, to a row's sums.
#define ROW(value, left, right) \
	VBROADCASTSS value, Y10; \
	VFMADD231PS  Y8, Y10, left; \
	VFMADD231PS  Y9, Y10, right

// STORE adds a row's sums to c, and moves on to the next row.
#define STORE(left, right) \
	VADDPS  (DI), left, left; \
	VADDPS  32(DI), right, right; \
	VMOVUPS left, (DI); \
	VMOVUPS right, 32(DI); \
	LEAQ    (DI)(R8*4), DI

// func addTileAVX2(c, a, b []float32, cRowStep, aRowStep, aColStep, bRowStep, depth int)
TEXT ·addTileAVX2(SB), NOSPLIT, $0-112
	MOVQ c_base+0(FP), DI
	MOVQ a_base+24(FP), SI
	MOVQ b_base+48(FP), DX
	MOVQ cRowStep+72(FP), R8
	MOVQ aRowStep+80(FP), R9
	MOVQ aColStep+88(FP), R10
	MOVQ bRowStep+96(FP), R11
	MOVQ depth+104(FP), CX
	LEAQ (R9)(R9*2), AX
	VXORPS Y0, Y0, Y0
	VXORPS Y1, Y1, Y1
	VXORPS Y2, Y2, Y2
	VXORPS Y3, Y3, Y3
	VXORPS Y4, Y4, Y4
	VXORPS Y5, Y5, Y5
	VXORPS Y6, Y6, Y6
	VXORPS Y7, Y7, Y7

next:
	VMOVUPS (DX), Y8
	VMOVUPS 32(DX), Y9
	ROW((SI), Y0, Y1)
	ROW((SI)(R9*4), Y2, Y3)
	ROW((SI)(R9*8), Y4, Y5)
	ROW((SI)(AX*4), Y6, Y7)
	LEAQ (SI)(R10*4), SI
	LEAQ (DX)(R11*4), DX
	DECQ CX
	JNZ  next

	STORE(Y0, Y1)
	STORE(Y2, Y3)
	STORE(Y4, Y5)
	STORE(Y6, Y7)
	VZEROUPPER
	RET

// func rectifyAVX2(x []float32)
TEXT ·rectifyAVX2(SB), NOSPLIT, $0-24
	MOVQ   x_base+0(FP), SI
	MOVQ   x_len+8(FP), CX
	VXORPS Y0, Y0, Y0

next:
	VMAXPS  (SI), Y0, Y1
	VMAXPS  32(SI), Y0, Y2
	VMOVUPS Y1, (SI)
	VMOVUPS Y2, 32(SI)
	ADDQ    $64, SI
	SUBQ    $16, CX
	JG      next
	VZEROUPPER
	RET

#include "textflag.h"

// func activateAVX2(out *[lanes]float32, group [][lanes]float32, x []float32)
TEXT ·activateAVX2(SB), NOSPLIT, $0-56
	MOVQ    out+0(FP), DI
	MOVQ    group_base+8(FP), DX
	MOVQ    x_base+32(FP), SI
	MOVQ    x_len+40(FP), CX
	VMOVUPS (DX), Y0
	VMOVUPS 32(DX), Y1
	VMOVUPS 64(DX), Y2
	VMOVUPS 96(DX), Y3
	JMP     more

input:
	ADDQ         $128, DX
	VBROADCASTSS (SI), Y4
	VFMADD231PS  (DX), Y4, Y0
	VFMADD231PS  32(DX), Y4, Y1
	VFMADD231PS  64(DX), Y4, Y2
	VFMADD231PS  96(DX), Y4, Y3
	ADDQ         $4, SI

more:
	DECQ CX
	JGE  input

	VXORPS  Y4, Y4, Y4
	VMAXPS  Y4, Y0, Y0
	VMAXPS  Y4, Y1, Y1
	VMAXPS  Y4, Y2, Y2
	VMAXPS  Y4, Y3, Y3
	VMOVUPS Y0, (DI)
	VMOVUPS Y1, 32(DI)
	VMOVUPS Y2, 64(DI)
	VMOVUPS Y3, 96(DI)
	VZEROUPPER
	RET

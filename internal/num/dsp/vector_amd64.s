#include "go_asm.h"
#include "textflag.h"

// FOLD reduces the four lanes of y, whose lower half is x, to the first. It uses X14.
#define FOLD(op, y, x) \
	VEXTRACTF128 $1, y, X14; \
	op           X14, x, x;  \
	VPERMILPD    $1, x, X14; \
	op           X14, x, x

// func rangeAVX2(x []float64) (low, high float64)
TEXT ·rangeAVX2(SB), NOSPLIT, $0-40
	MOVQ    x_base+0(FP), SI
	MOVQ    x_len+8(FP), CX
	LEAQ    -32(SI)(CX*8), DI // the last four, which may overlap others
	VMOVUPD (DI), Y0
	VMOVAPD Y0, Y1
	VSUBPD  Y0, Y0, Y2        // 0, or NaN once a value is not finite

next:
	VMOVUPD (SI), Y3
	VMINPD  Y3, Y0, Y0
	VMAXPD  Y3, Y1, Y1
	VSUBPD  Y3, Y3, Y3
	VORPD   Y3, Y2, Y2
	ADDQ    $32, SI
	CMPQ    SI, DI
	JB      next

	FOLD(VMINPD, Y0, X0)
	FOLD(VMAXPD, Y1, X1)
	FOLD(VORPD, Y2, X2)
	VADDSD X2, X0, X0
	VADDSD X2, X1, X1
	VMOVSD X0, low+24(FP)
	VMOVSD X1, high+32(FP)
	VZEROUPPER
	RET

// func slopesAVX2(x []float64) (sum, steepest float64)
TEXT ·slopesAVX2(SB), NOSPLIT, $0-40
	MOVQ     x_base+0(FP), SI
	MOVQ     x_len+8(FP), CX
	SHRQ     $2, CX
	VPCMPEQQ Y2, Y2, Y2
	VPSRLQ   $1, Y2, Y2       // all but the sign
	VXORPD   Y0, Y0, Y0
	VXORPD   Y1, Y1, Y1

next:
	VMOVUPD 8(SI), Y3
	VSUBPD  (SI), Y3, Y3
	VANDPD  Y2, Y3, Y3
	VADDPD  Y3, Y0, Y0
	VMAXPD  Y3, Y1, Y1
	ADDQ    $32, SI
	DECQ    CX
	JNZ     next

	FOLD(VADDPD, Y0, X0)
	FOLD(VMAXPD, Y1, X1)
	VMOVSD X0, sum+24(FP)
	VMOVSD X1, steepest+32(FP)
	VZEROUPPER
	RET

// func combineAVX2(dst, x, weights []float64, step int)
TEXT ·combineAVX2(SB), NOSPLIT, $0-80
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), R8
	MOVQ x_base+24(FP), SI
	MOVQ step+72(FP), R9
	SUBQ $16, R8              // the last sixteen, which may overlap others
	XORQ AX, AX

sixteen:
	LEAQ   (SI)(AX*8), BX
	MOVQ   weights_base+48(FP), DX
	MOVQ   weights_len+56(FP), CX
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3

weight:
	CMPQ         (DX), $0     // as nearly half of a half-band filter's are
	JEQ          skip
	VBROADCASTSD (DX), Y4
	VFMADD231PD  (BX), Y4, Y0
	VFMADD231PD  32(BX), Y4, Y1
	VFMADD231PD  64(BX), Y4, Y2
	VFMADD231PD  96(BX), Y4, Y3

skip:
	ADDQ $8, DX
	LEAQ (BX)(R9*8), BX
	DECQ CX
	JNZ  weight

	VMOVUPD Y0, (DI)(AX*8)
	VMOVUPD Y1, 32(DI)(AX*8)
	VMOVUPD Y2, 64(DI)(AX*8)
	VMOVUPD Y3, 96(DI)(AX*8)
	CMPQ    AX, R8
	JEQ     done
	ADDQ    $16, AX
	CMPQ    AX, R8
	CMOVQGT R8, AX
	JMP     sixteen

done:
	VZEROUPPER
	RET

// func slideAVX2(dst, wave, x []Quad)
TEXT ·slideAVX2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), R8
	MOVQ wave_base+24(FP), DX
	MOVQ wave_len+32(FP), CX
	MOVQ x_base+48(FP), SI
	SHLQ $5, CX

three: // sums at once hide the latency of addition
	CMPQ   R8, $3
	JB     one
	XORQ   AX, AX
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2

products:
	VMOVUPD     (DX)(AX*1), Y3
	VFMADD231PD (SI)(AX*1), Y3, Y0
	VFMADD231PD 32(SI)(AX*1), Y3, Y1
	VFMADD231PD 64(SI)(AX*1), Y3, Y2
	ADDQ        $32, AX
	CMPQ        AX, CX
	JB          products

	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	VMOVUPD Y2, 64(DI)
	ADDQ    $96, DI
	ADDQ    $96, SI
	SUBQ    $3, R8
	JMP     three

one:
	DECQ   R8
	JS     done
	XORQ   AX, AX
	VXORPD Y0, Y0, Y0

product:
	VMOVUPD     (DX)(AX*1), Y3
	VFMADD231PD (SI)(AX*1), Y3, Y0
	ADDQ        $32, AX
	CMPQ        AX, CX
	JB          product

	VMOVUPD Y0, (DI)
	ADDQ    $32, DI
	ADDQ    $32, SI
	JMP     one

done:
	VZEROUPPER
	RET

// func meanSquaresAVX2(dst, x []Quad, n int, scale float64)
TEXT ·meanSquaresAVX2(SB), NOSPLIT, $0-64
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), R8
	MOVQ         x_base+24(FP), SI
	VBROADCASTSD scale+56(FP), Y2

part:
	MOVQ   n+48(FP), CX
	VXORPD Y0, Y0, Y0

square:
	VMOVUPD     (SI), Y1
	VFMADD231PD Y1, Y1, Y0
	ADDQ        $32, SI
	DECQ        CX
	JNZ         square

	VMULPD  Y2, Y0, Y0
	VMOVUPD Y0, (DI)
	ADDQ    $32, DI
	DECQ    R8
	JNZ     part
	VZEROUPPER
	RET

// func extremesAVX2(low, high *Quad, x []Quad)
TEXT ·extremesAVX2(SB), NOSPLIT, $0-40
	MOVQ    x_base+16(FP), SI
	MOVQ    x_len+24(FP), CX
	VMOVUPD (SI), Y0
	VMOVAPD Y0, Y1

next:
	VMINPD (SI), Y0, Y0
	VMAXPD (SI), Y1, Y1
	ADDQ   $32, SI
	DECQ   CX
	JNZ    next

	MOVQ    low+0(FP), AX
	MOVQ    high+8(FP), BX
	VMOVUPD Y0, (AX)
	VMOVUPD Y1, (BX)
	VZEROUPPER
	RET

// PLACE points kernel and input at the taps of the output at R9, and steps on.
#define PLACE(kernel, input) \
	MOVQ  R9, input;                \
	SHRQ  $const_placeBits, input;  \
	LEAQ  (R11)(input*8), input;    \
	MOVQ  R9, kernel;               \
	SHRQ  $(const_placeBits-32), kernel; \
	MOVL  kernel, kernel;           \
	IMULQ R13, kernel;              \
	SHRQ  $31, kernel;              \
	INCQ  kernel;                   \
	SHRQ  $1, kernel;               \
	IMULQ CX, kernel;               \
	ADDQ  R10, kernel;              \
	ADDQ  R12, R9

// func dotsAVX2(dst, kernels, x []float64, taps int, phases, place, step uint64)
TEXT ·dotsAVX2(SB), NOSPLIT, $0-104
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), R8
	MOVQ kernels_base+24(FP), R10
	MOVQ x_base+48(FP), R11
	MOVQ taps+72(FP), CX
	MOVQ phases+80(FP), R13
	MOVQ place+88(FP), R9
	MOVQ step+96(FP), R12
	SHLQ $3, CX

pair:
	PLACE(DX, SI)
	PLACE(BX, R14)
	XORQ   AX, AX
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1

tap:
	VMOVUPD     (DX)(AX*1), Y2
	VMOVUPD     (BX)(AX*1), Y3
	VFMADD231PD (SI)(AX*1), Y2, Y0
	VFMADD231PD (R14)(AX*1), Y3, Y1
	ADDQ        $32, AX
	CMPQ        AX, CX
	JB          tap

	VEXTRACTF128 $1, Y0, X2
	VEXTRACTF128 $1, Y1, X3
	VADDPD       X2, X0, X0
	VADDPD       X3, X1, X1
	VHADDPD      X1, X0, X0
	VMOVUPD      X0, (DI)
	ADDQ         $16, DI
	SUBQ         $2, R8
	JNZ          pair
	VZEROUPPER
	RET

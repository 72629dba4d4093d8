/* The most bits of a candidate in each kind of arithmetic. */
#ifndef LLSWEEP_FACTOR_CANDIDATES_WIDTHS_H
#define LLSWEEP_FACTOR_CANDIDATES_WIDTHS_H

/* In vectors. */
#define ONE_DOUBLE_BITS 50
#define TWO_LIMBS_BITS 60
#define TWO_DOUBLES_BITS 74

/* Residues are left anywhere below 4q, and the square of that needs the word's other four bits. */
#define ONE_WORD_BITS 60

#endif

/* Reduces the columns of a stack to packed readings. docs/methods.md gives the formulas. */
#ifndef SQ_FORMULAS_H
#define SQ_FORMULAS_H

#include "product/product.h"
#include "product/stack.h"

/* The quantities that are made in one pass. They all have the tree's field as their source. */
typedef struct {
  const squall_tree *tree;
  const squall_tree *rain; /* If this reflectivity is set, a rotation track keeps to its rain. */
  sq_product_options options;
  int count;
  sq_quantity quantities[SQ_PRODUCT_COUNT];
  /* For each code of reflectivity, this has the liquid in kg/m³ and the hail's flux of kinetic
   * energy in J/m²/s. Without it, only the greatest value of a column is found. */
  float (*contents)[2];
} sq_formulas;

/* Fills `contents`, which the caller frees. */
squall_status sq_formulas_prepare(sq_formulas *formulas, squall_job *job);

/* Sets the layers that the formulas need of a stack at its address. There are none if the stack
 * holds no echo and a coarser one can tell what is clear. */
void sq_choose_layers(const sq_formulas *formulas, sq_stack *stack);

void sq_reduce_stack(const sq_formulas *formulas, const sq_stack *stack,
                     sq_packed results[][SQ_STACK_COLUMNS]);

#endif

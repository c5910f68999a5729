/* Reduces the columns of a stack to packed readings. docs/methods.md gives the formulas. */
#ifndef SQ_FORMULAS_H
#define SQ_FORMULAS_H

#include "product/product.h"
#include "product/stack.h"

/* The quantities that are made in one pass over a tree. They are a slice of its field, its rotation
 * track, or any of the products of reflectivity. */
typedef struct {
  const squall_tree *tree;
  sq_product_options options;
  int count;
  sq_quantity quantities[SQ_PRODUCT_COUNT];
  /* For each code of reflectivity, these have the liquid in µg/m³, and the hail's flux of kinetic
   * energy in J/m²/s. Whole numbers are summed several times faster. */
  uint32_t *liquid;
  float *hail;
} sq_formulas;

/* Fills the two tables, if they are needed. They must be freed after a failure too. */
squall_status sq_formulas_prepare(sq_formulas *formulas, squall_job *job);
void sq_formulas_free(sq_formulas *formulas);

/* Returns the height up to which the formulas read the columns of a tile. */
double sq_reach_km(const sq_formulas *formulas, sq_address tile);

/* Sets the layers that the formulas need of a stack at its address. */
void sq_choose_layers(const sq_formulas *formulas, double reach_km, sq_stack *stack);

void sq_reduce_stack(const sq_formulas *formulas, const sq_stack *stack,
                     sq_packed results[][SQ_STACK_COLUMNS]);

#endif

/* A test's hold on the stand-in. */
#ifndef SQ_FRESH_CARD_H
#define SQ_FRESH_CARD_H

#include "../devices/compare.h"
#include "stand_in.h"

#include <dlfcn.h>

static inline stand_in_state *fresh_card(void) {
  static stand_in_state *card, usual;
  if (!card) {
    card = dlsym(dlopen(getenv("SQUALL_CUDA_MODULE"), RTLD_NOW), "squall_stand_in");
    require(card, "SQUALL_CUDA_MODULE must name the stand-in");
    usual = *card;
  }
  assert_int_equal(card->held, 0); /* whatever came before left nothing behind */
  assert_int_equal(card->used, 0);
  *card = usual;
  return card;
}

#endif

/* Every instruction set that the processor has gives the picture that plain C does. The build links
 * this a second time with halves.c, which stands in for AVX-512 where there is only AVX2. */
#include "pictures.h"

#include "base/cpu.h"

TEST(instruction_sets_agree) {
  for (int form = 0; form < 2; form++) {
    shot s;
    set_up(&s, tree_of(form ? lumps : rounded_lumps, cube_of(100)), 6,
           (squall_camera){.position = {2.5, -3.5, 1.7}});
    for (int mode = 0; mode < 4; mode++) {
      s.options.shade = mode == 1;
      s.options.blend = mode == 2 ? SQUALL_MAXIMUM_INTENSITY : SQUALL_COMPOSITE;
      s.options.quality = mode == 3 ? 0.7 : 2; /* 0.7 blends two levels */
      unsetenv("SQUALL_ISA");
      sq_isa widest = sq_choose_isa();
      picture plain;
      for (sq_isa isa = SQ_PORTABLE; isa <= widest; isa++) {
        setenv("SQUALL_ISA", sq_isa_name(isa), 1);
        squall_renderer *renderer = squall_renderer_create();
        picture p = draw_with(renderer, &s);
        assert_string_equal(squall_renderer_report(renderer).backend, sq_isa_name(isa));
        squall_renderer_destroy(renderer);
        plain = isa == SQ_PORTABLE ? p : plain;
        assert_in_range(largest_difference(&plain, &p), 0, 2);
      }
    }
    squall_tree_release(s.tree);
  }
  print_message("The widest was %s.\n", sq_isa_name(sq_choose_isa()));
}

RUN_TESTS(CASE(instruction_sets_agree))

/* Every instruction set that the processor has gives the picture that plain C does. The build links
 * this a second time with halves.c, which stands in for AVX-512 where there is only AVX2. */
#include "radars.h"

#include "base/cpu.h"

static void compare_instruction_sets(const shot *s) {
  unsetenv("SQUALL_ISA");
  const sq_isa widest = sq_choose_isa();
  picture plain;
  for (sq_isa isa = SQ_PORTABLE; isa <= widest; isa++) {
    setenv("SQUALL_ISA", sq_isa_name(isa), 1);
    squall_renderer *renderer = squall_renderer_create();
    const picture p = draw_with(renderer, s);
    assert_string_equal(squall_renderer_report(renderer).backend, sq_isa_name(isa));
    squall_renderer_destroy(renderer);
    plain = isa == SQ_PORTABLE ? p : plain;
    assert_int_equal(largest_difference(&plain, &p), 0);
  }
}

/* Each way to draw. The isosurfaces lie at fractions of the transfer function's range. */
static void compare_modes(shot *s, squall_tree *second) {
  enum { PLAIN, SHADED, MAXIMUM, TWO_LEVELS, SURFACES, TWO_FIELDS, COLOURED_SURFACES, MODES };
  for (int mode = 0; mode < MODES; mode++) {
    s->options.shade = mode == SHADED;
    s->options.blend = mode == MAXIMUM                                 ? SQUALL_MAXIMUM_INTENSITY
                       : mode == SURFACES || mode == COLOURED_SURFACES ? SQUALL_ISOSURFACES
                                                                       : SQUALL_COMPOSITE;
    s->options.quality = mode == TWO_LEVELS ? 0.7 : 2;
    s->options.surface_count = 2;
    for (int i = 0; i < 2; i++)
      s->options.surfaces[i] =
          s->transfer.min + (0.21 + 0.3 * i) * (s->transfer.max - s->transfer.min);
    s->options.color_tree = mode >= TWO_FIELDS ? second : NULL;
    s->options.colors = &s->transfer;
    compare_instruction_sets(s);
  }
}

static double swell(double x, double y, double z) {
  return z > 0.6 ? NAN : 0.5 + 0.5 * sin(3 * x - 2 * y);
}

TEST(instruction_sets_agree_on_images) {
  squall_tree *second = tree_of(swell, cube_of(100));
  for (int form = 0; form < 2; form++) {
    shot s;
    set_up(&s, tree_of(form ? lumps : rounded_lumps, cube_of(100)), 6,
           (squall_camera){.position = {2.5, -3.5, 1.7}});
    compare_modes(&s, second);
    squall_tree_release(s.tree);
  }
  squall_tree_release(second);
  print_message("The widest was %s.\n", sq_isa_name(sq_choose_isa()));
}

TEST(instruction_sets_agree_on_the_globe) {
  squall_tree *tree = tree_of_one_radar();
  shot s;
  set_up(&s, tree, 0.4, (squall_camera){{60, -110, 50}, {8, -4, 8}, .view_angle_deg = 25});
  s.transfer.min = 20, s.transfer.max = 60;
  s.view.globe = 3;
  compare_modes(&s, tree);
  squall_tree_release(tree);
}

RUN_TESTS(CASE(instruction_sets_agree_on_images), CASE(instruction_sets_agree_on_the_globe))

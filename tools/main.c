/* The squall command. */
#include "command.h"

#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

static const subcommand *const commands[] = {&info_command,     &build_command,   &sample_command,
                                             &render_command,   &plot_command,    &export_command,
                                             &features_command, &profile_command, &simulate_command,
                                             &fetch_command,    &watch_command,   &merge_command};

static void print_overview(FILE *to) {
  fputs("Squall shows weather radar in 3D.\n\nUsage:\n", to);
  for (int i = 0; i < COUNT(commands); i++)
    fprintf(to, "  squall %s %s\n", commands[i]->name, commands[i]->synopsis);
  fputs("  squall --version\n\n"
        "INPUT is NEXRAD Level II files, folders or archives, or one .squall store.\n"
        "Each subcommand has its own --help.\n",
        to);
}

int main(int argc, char **argv) {
  signal(SIGXFSZ, SIG_IGN);            /* a failed write is an error, not a death */
  if (!setlocale(LC_CTYPE, "C.UTF-8")) /* for the names in archives */
    setlocale(LC_CTYPE, "");
  if (argc < 2) {
    print_overview(stderr);
    return EXIT_USAGE;
  }
  for (int i = 0; i < COUNT(commands); i++)
    if (strcmp(argv[1], commands[i]->name) == 0)
      return commands[i]->run(argc - 1, argv + 1);
  if (strcmp(argv[1], "--version") == 0)
    printf("squall %s\n", squall_version());
  else if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 ||
           strcmp(argv[1], "help") == 0)
    print_overview(stdout);
  else
    return usage_error(NULL, "there is no subcommand \"%s\"", argv[1]);
  return 0;
}

/* Records and plots each argument as a name, and misses a figure; see check_support.py. */
#include "support/example.h"

int main(int argc, char **argv) {
    int panel = plot_panel(PLOT_LOG_Y, argv[argc - 1], "x", "y");
    for (int i = 1; i < argc; i++) {
        for (int row = 0; row < i; row++)
            record(argv[i], row - 0.5);
        plot_line(panel, argv[i], argv[i], argv[i]);
    }
    figure_at_most("not a number", NAN, "", 1);
    return example_finish("odd-names", argv[argc - 1]);
}

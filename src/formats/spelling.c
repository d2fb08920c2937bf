/* Telling a misspelt word from a foreign one. */
#include "formats/spelling.h"

#include <stddef.h>

static int fold(char letter) {
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

static size_t common_start(const char *a, const char *b) {
    size_t length = 0;
    while (a[length] && fold(a[length]) == fold(b[length]))
        length++;
    return length;
}

bool mnp_is_same_word(const char *a, const char *b) {
    size_t length = common_start(a, b);
    return !a[length] && !b[length];
}

bool mnp_is_misspelling(const char *word, const char *proper) {
    size_t length = common_start(word, proper);
    const char *a = word + length, *b = proper + length;
    if (!*a || !*b)
        return !*a ? !*b || !b[1] : !a[1];
    bool swapped =
        fold(a[0]) == fold(b[1]) && fold(a[1]) == fold(b[0]) && mnp_is_same_word(a + 2, b + 2);
    return swapped || mnp_is_same_word(a + 1, b + 1) || mnp_is_same_word(a + 1, b) ||
           mnp_is_same_word(a, b + 1);
}

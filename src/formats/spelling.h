/* Telling a misspelt word from a foreign one. */
#ifndef MNP_FORMATS_SPELLING_H
#define MNP_FORMATS_SPELLING_H

#include <stdbool.h>

/* Whether two words differ at most by letter case. */
bool mnp_is_same_word(const char *a, const char *b);

/* Whether two words differ at most by letter case and one typing error. */
bool mnp_is_misspelling(const char *word, const char *proper);

#endif

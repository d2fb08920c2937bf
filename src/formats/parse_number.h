/* Reading numbers from text, the same in every locale. */
#ifndef MNP_FORMATS_PARSE_NUMBER_H
#define MNP_FORMATS_PARSE_NUMBER_H

#include <stdbool.h>

/* Whether UTF-8 `text` is exactly `count` decimal numbers with white space between them. "inf" and
 * overflow give infinity. Word processors' minus sign and no-break space count as the plain ones.
 */
bool mnp_parse_numbers(const char *text, double *values, int count);

/* The same for up to `capacity` numbers. Gives how many there are, or -1. `values` may be NULL. */
int mnp_parse_list(const char *text, double *values, int capacity);

/* mnp_parse_numbers() where commas may part the numbers, unless one could be a decimal comma. */
bool mnp_parse_with_commas(const char *text, double *values, int count);

#endif

/* Reading numbers from text, the same in every locale. */
#ifndef MNP_FORMATS_PARSE_NUMBER_H
#define MNP_FORMATS_PARSE_NUMBER_H

#include <stdbool.h>

/* Whether UTF-8 `text` is exactly `count` decimal numbers with white space between them. "inf" and
 * overflow give infinity. Word processors' minus sign and no-break space count as the plain ones.
 */
bool mnp_parse_numbers(const char *text, double *values, int count);

#endif

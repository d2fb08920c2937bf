/* Turning a file as it was saved into XML that a strict parser takes, with its lines unmoved. */
#ifndef MNP_FORMATS_XML_ENCODING_H
#define MNP_FORMATS_XML_ENCODING_H

#include <stdbool.h>
#include <stddef.h>

/* Text without its byte order mark, and without NULs and end-of-file marks at its end. */
typedef struct {
    const unsigned char *at, *end;
    ptrdiff_t width; /* bytes in a unit */
    bool big_endian;
    bool western; /* Windows-1252 throughout */
    bool guessed; /* some bytes are of no known encoding, and count as Windows-1252 */
    size_t size;  /* as UTF-8 */
} mnp_encoded;

/* UTF-16 and UTF-32 are told by their first bytes. Editors convert a file and leave its declaration
 * alone, so that counts only where the bytes are not UTF-8. */
mnp_encoded mnp_detect_encoding(const unsigned char *bytes, size_t length);

/* Writes `encoded->size` bytes. */
void mnp_to_utf8(const mnp_encoded *encoded, char *text);

typedef struct {
    bool empty;      /* nothing but white space */
    bool has_markup; /* some tag is left */
} mnp_cleaned;

/* Overwrites with spaces all that comes before the first tag, comments, and declarations and other
 * processing instructions. */
mnp_cleaned mnp_blank_extras(char *text, size_t length);

#endif

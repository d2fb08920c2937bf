/* The elements of a cleaned XML document, one call each, within limits. */
#ifndef MNP_FORMATS_XML_H
#define MNP_FORMATS_XML_H

#include "formats/file.h"

enum { MNP_MAX_NESTING = 256 };

typedef struct mnp_xml mnp_xml;

typedef struct {
    mnp_xml *document;
    const char *name;
    const char **attributes; /* name, value, name, value, ..., NULL */
    int32_t depth;           /* 0 for the root */
    bool guessed_encoding;   /* so text beyond ASCII may be misspelt */
} mnp_element;

/* A failure of open or close ends the reading. */
typedef struct {
    void *user;
    manip_status (*open)(void *user, const mnp_element *element);
    manip_status (*close)(void *user, int32_t depth);
    /* A piece of the text directly in the open element at `depth`, without a NUL at its end. */
    void (*text)(void *user, int32_t depth, const char *text, int32_t length);
} mnp_xml_visitor;

/* `file` names the document in messages, and is NULL for text from memory. */
manip_status mnp_xml_read(const char *bytes, size_t length, const char *file,
                          const mnp_xml_visitor *visitor, manip_error *error);

int32_t mnp_element_line(const mnp_element *element);

/* Whether `text` of the element goes beyond ASCII in a file whose encoding was guessed. */
bool mnp_may_be_garbled(const mnp_element *element, const char *text);

/* The value of an attribute, or NULL. */
const char *mnp_attribute(const mnp_element *element, const char *name);

#endif

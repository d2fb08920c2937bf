/* Drives expat over a document, with bounds on nesting and entity expansion. */
#include "formats/xml.h"

#include "formats/xml_encoding.h"

/* Without this, expat before 2.6 does not declare its protection against entity expansion. */
#define XML_DTD
#include <expat.h>

#include <string.h>

enum { MAX_ENTITIES = 256, FREE_EXPANSION = 1 << 20 };

/* It replaces the file's own. Being standalone makes an undeclared entity an error, where a parser
 * would otherwise suppose it to be in an external DTD and drop it silently. */
static const char declaration[] = "<?xml version='1.0' standalone='yes'?>";

struct mnp_xml {
    XML_Parser parser;
    const mnp_xml_visitor *visitor;
    const char *file;
    manip_error *error;
    manip_status status;
    int32_t depth, entities;
    bool guessed_encoding;
};

static int32_t current_line(const mnp_xml *self) {
    return (int32_t)XML_GetCurrentLineNumber(self->parser);
}

int32_t mnp_element_line(const mnp_element *element) {
    return current_line(element->document);
}

const char *mnp_attribute(const mnp_element *element, const char *name) {
    for (const char **pair = element->attributes; *pair; pair += 2)
        if (strcmp(pair[0], name) == 0)
            return pair[1];
    return NULL;
}

bool mnp_may_be_garbled(const mnp_element *element, const char *text) {
    for (; element->guessed_encoding && *text; text++)
        if ((unsigned char)*text >= 0x80)
            return true;
    return false;
}

static manip_status fail_here(const mnp_xml *self, manip_status status, const char *cause) {
    return MNP_FAIL(self->error, status, "%s%sline %d: %s", self->file ? self->file : "",
                    self->file ? ", " : "", current_line(self), cause);
}

static void proceed_if(mnp_xml *self, manip_status status) {
    if (status >= 0)
        return;
    self->status = status;
    XML_StopParser(self->parser, XML_FALSE);
}

/* Expat may make a few more calls after it was told to stop, and the first cause must be kept. */
static void refuse(mnp_xml *self, manip_status status, const char *cause) {
    if (self->status >= 0)
        proceed_if(self, fail_here(self, status, cause));
}

static void XMLCALL open_element(void *user, const XML_Char *name, const XML_Char **attributes) {
    mnp_xml *self = user;
    const mnp_element element = {self, name, attributes, self->depth++, self->guessed_encoding};
    if (self->depth > MNP_MAX_NESTING)
        refuse(self, MANIP_ERROR_CAPACITY, "elements are nested deeper than the limit of 256");
    if (self->status >= 0)
        proceed_if(self, self->visitor->open(self->visitor->user, &element));
}

static void XMLCALL close_element(void *user, const XML_Char *name) {
    (void)name;
    mnp_xml *self = user;
    if (self->status >= 0)
        proceed_if(self, self->visitor->close(self->visitor->user, --self->depth));
}

static void XMLCALL read_text(void *user, const XML_Char *text, int length) {
    mnp_xml *self = user;
    if (self->status >= 0)
        self->visitor->text(self->visitor->user, self->depth - 1, text, length);
}

/* Expat expands entities within entities by recursion, so their number bounds its stack. */
static void XMLCALL declare_entity(void *user, const XML_Char *name, int is_parameter,
                                   const XML_Char *value, int length, const XML_Char *base,
                                   const XML_Char *system_id, const XML_Char *public_id,
                                   const XML_Char *notation) {
    (void)name, (void)is_parameter, (void)length, (void)base, (void)system_id, (void)public_id;
    (void)notation;
    mnp_xml *self = user;
    if (!value)
        refuse(self, MANIP_ERROR_DESCRIPTION, "an external entity is declared; none is ever read");
    else if (++self->entities > MAX_ENTITIES)
        refuse(self, MANIP_ERROR_CAPACITY, "more entity declarations than the limit of 256");
}

/* Declared attributes cost time at every element, which the bound on expansion does not count. */
static void XMLCALL declare_attribute(void *user, const XML_Char *element, const XML_Char *name,
                                      const XML_Char *type, const XML_Char *value, int required) {
    (void)element, (void)name, (void)type, (void)value, (void)required;
    refuse(user, MANIP_ERROR_DESCRIPTION, "<!ATTLIST> declarations are not supported");
}

static manip_status describe_error(const mnp_xml *self) {
    enum XML_Error code = XML_GetErrorCode(self->parser);
    if (code == XML_ERROR_NO_MEMORY)
        return MNP_FAIL(self->error, MANIP_ERROR_MEMORY, "out of memory");
    if (code == XML_ERROR_AMPLIFICATION_LIMIT_BREACH)
        return fail_here(self, MANIP_ERROR_CAPACITY,
                         "entity expansion passes the limit of 1 MiB or twice the file's size");
    if (code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN)
        return fail_here(self, MANIP_ERROR_DESCRIPTION,
                         "the XML is cut short: a tag, comment or element is never closed");
    manip_error cause;
    mnp_describe(&cause, "malformed XML: %s", XML_ErrorString(code));
    return fail_here(self, MANIP_ERROR_DESCRIPTION, cause.message);
}

/* The cleaning happens in expat's own buffer. One piece keeps expat's time linear: it would scan a
 * long token again for every further piece. */
static manip_status parse(mnp_xml *self, const unsigned char *bytes, size_t length) {
    const char *subject = self->file ? self->file : "the description";
    const mnp_encoded encoded = mnp_detect_encoding(bytes, length);
    size_t start = sizeof declaration - 1, size = encoded.size;
    if (size > MNP_MAX_FILE_SIZE)
        return MNP_FAIL(self->error, MANIP_ERROR_CAPACITY,
                        "%s is larger as UTF-8 than the limit of 64 MiB", subject);
    char *text = XML_GetBuffer(self->parser, (int)(start + size));
    if (!text)
        return MNP_FAIL(self->error, MANIP_ERROR_MEMORY, "out of memory");
    memcpy(text, declaration, start);
    mnp_to_utf8(&encoded, text + start);
    const mnp_cleaned cleaned = mnp_blank_extras(text + start, size);
    if (!cleaned.has_markup)
        return MNP_FAIL(self->error, MANIP_ERROR_DESCRIPTION, "%s %s", subject,
                        cleaned.empty ? "is empty"
                                      : "holds no XML element, so it is not URDF or MJCF");
    self->guessed_encoding = encoded.guessed;
    if (XML_ParseBuffer(self->parser, (int)(start + size), XML_TRUE) == XML_STATUS_OK)
        return self->status;
    return self->status < 0 ? self->status : describe_error(self);
}

manip_status mnp_xml_read(const char *bytes, size_t length, const char *file,
                          const mnp_xml_visitor *visitor, manip_error *error) {
    mnp_xml self = {.visitor = visitor, .file = file, .error = error};
    /* Without namespaces a prefix is part of a name, and need not be bound. */
    self.parser = XML_ParserCreate(NULL);
    if (!self.parser)
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory");
    XML_SetUserData(self.parser, &self);
    XML_SetElementHandler(self.parser, open_element, close_element);
    XML_SetCharacterDataHandler(self.parser, read_text);
    XML_SetEntityDeclHandler(self.parser, declare_entity);
    XML_SetAttlistDeclHandler(self.parser, declare_attribute);
    XML_SetBillionLaughsAttackProtectionActivationThreshold(self.parser, FREE_EXPANSION);
    XML_SetBillionLaughsAttackProtectionMaximumAmplification(self.parser, 2);
    manip_status status = parse(&self, (const unsigned char *)bytes, length);
    XML_ParserFree(self.parser);
    return status;
}

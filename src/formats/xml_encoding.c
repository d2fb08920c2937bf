/* Detects a file's encoding, converts it to UTF-8, and blanks what expat would refuse. */
#include "formats/xml_encoding.h"

#include <stdint.h>
#include <string.h>

enum { REPLACEMENT = 0xFFFD, END_OF_FILE_MARK = 0x1A };

static uint32_t unit_at(const mnp_encoded *self, const unsigned char *at) {
    uint32_t unit = 0;
    for (ptrdiff_t i = 0; i < self->width; i++)
        unit = unit << 8 | at[self->big_endian ? i : self->width - 1 - i];
    return unit;
}

/* A file starts with a byte order mark, or with two ASCII characters. */
static bool fits(const mnp_encoded *self) {
    if (self->end - self->at < 2 * self->width)
        return self->end - self->at == self->width && unit_at(self, self->at) == 0xFEFF;
    uint32_t first = unit_at(self, self->at), second = unit_at(self, self->at + self->width);
    return first == 0xFEFF || (first > 0 && first < 0x80 && second > 0 && second < 0x80);
}

static mnp_encoded detect_width(const unsigned char *bytes, size_t length) {
    for (int i = 0; i < 4; i++) {
        mnp_encoded wide = {
            .at = bytes, .end = bytes + length, .width = i < 2 ? 4 : 2, .big_endian = i % 2 == 1};
        if (fits(&wide)) {
            wide.end -= length % (size_t)wide.width;
            wide.at += unit_at(&wide, bytes) == 0xFEFF ? wide.width : 0;
            return wide;
        }
    }
    bool marked = length >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0;
    return (mnp_encoded){.at = bytes + (marked ? 3 : 0), .end = bytes + length, .width = 1};
}

static bool is_character(uint32_t code) {
    return code < 0xD800 || (code > 0xDFFF && code <= 0x10FFFF);
}

static uint32_t next_wide(mnp_encoded *self) {
    uint32_t code = unit_at(self, self->at);
    self->at += self->width;
    if (code >> 10 == 0xD800 >> 10 && self->at < self->end) {
        uint32_t low = unit_at(self, self->at);
        if (low >> 10 == 0xDC00 >> 10) {
            self->at += self->width;
            return 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
        }
    }
    return is_character(code) ? code : REPLACEMENT;
}

/* Windows-1252 differs from Latin-1, and so from Unicode, only from 0x80 to 0x9F. */
static uint32_t from_windows_1252(uint32_t byte) {
    static const uint16_t codes[32] = {
        0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? codes[byte - 0x80] : byte;
}

/* The least code that needs so many bytes after the first. */
static const uint32_t min_code[4] = {0, 0x80, 0x800, 0x10000};

static uint32_t next_narrow(mnp_encoded *self) {
    uint32_t lead = *self->at++;
    int more = (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0);
    bool valid = !self->western && more > 0 && lead < 0xF8 && self->end - self->at >= more;
    uint32_t code = lead & (0x3FU >> more);
    for (int i = 0; valid && i < more; i++) {
        valid = (self->at[i] & 0xC0) == 0x80;
        code = code << 6 | (self->at[i] & 0x3FU);
    }
    if (!valid || code < min_code[more] || !is_character(code)) {
        self->guessed |= lead >= 0x80;
        return from_windows_1252(lead);
    }
    self->at += more;
    return code;
}

static size_t encode(uint32_t code, char *text) {
    static const uint32_t leads[4] = {0, 0xC0, 0xE0, 0xF0};
    int more = (code >= min_code[1]) + (code >= min_code[2]) + (code >= min_code[3]);
    if (text) {
        text[0] = (char)(leads[more] | code >> 6 * more);
        for (int i = 1; i <= more; i++)
            text[i] = (char)(0x80 | (code >> 6 * (more - i) & 0x3F));
    }
    return (size_t)more + 1;
}

/* Nearly all of a file is ASCII, which passes eight bytes at a time. */
static size_t copy_ascii(mnp_encoded *self, char *text) {
    const unsigned char *start = self->at;
    for (uint64_t word = 0; self->end - self->at >= 8; self->at += 8) {
        memcpy(&word, self->at, sizeof word);
        if (word & 0x8080808080808080U)
            break;
    }
    if (text && self->at > start)
        memcpy(text, start, (size_t)(self->at - start));
    return (size_t)(self->at - start);
}

static bool is_space(uint32_t code) {
    return code == ' ' || code == '\t' || code == '\n' || code == '\r';
}

static void trim_end(mnp_encoded *self) {
    const unsigned char *end = self->end;
    for (; end > self->at; end -= self->width) {
        uint32_t last = unit_at(self, end - self->width);
        if (last == 0 || last == END_OF_FILE_MARK)
            self->end = end - self->width;
        else if (!is_space(last))
            return;
    }
}

static bool starts_with(const char *at, const char *end, const char *word) {
    for (; *word; at++, word++)
        if (at == end || (*at >= 'A' && *at <= 'Z' ? *at - 'A' + 'a' : *at) != *word)
            return false;
    return true;
}

/* The length up to the end of the first `word` (in lower case) from `at` on, or 0. */
static ptrdiff_t past(const char *at, const char *end, const char *word) {
    for (const char *start = at; at < end; at++)
        if (starts_with(at, end, word))
            return at - start + (ptrdiff_t)strlen(word);
    return 0;
}

static bool declares_western(const char *at, const char *end) {
    static const char *const names[] = {"windows-1252", "cp1252", "iso-8859-1", "latin1",
                                        "latin-1"};
    at += past(at, end, "<?xml");
    end = at + past(at, end, "?>");
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        ptrdiff_t length = past(at, end, names[i]);
        if (length && (at[length] == '"' || at[length] == '\''))
            return true;
    }
    return false;
}

static size_t transcode(mnp_encoded *self, char *text) {
    size_t written = 0;
    while (self->at < self->end) {
        if (self->width == 1 && *self->at < 0x80)
            written += copy_ascii(self, text ? text + written : NULL);
        if (self->at < self->end) {
            uint32_t code = self->width == 1 ? next_narrow(self) : next_wide(self);
            written += encode(code, text ? text + written : NULL);
        }
    }
    return written;
}

mnp_encoded mnp_detect_encoding(const unsigned char *bytes, size_t length) {
    mnp_encoded self = detect_width(bytes, length);
    trim_end(&self);
    mnp_encoded trial = self;
    self.size = transcode(&trial, NULL);
    self.western = trial.guessed && declares_western((const char *)self.at, (const char *)self.end);
    self.guessed = trial.guessed && !self.western;
    if (self.western) {
        trial = self;
        self.size = transcode(&trial, NULL);
    }
    return self;
}

void mnp_to_utf8(const mnp_encoded *encoded, char *text) {
    mnp_encoded self = *encoded;
    transcode(&self, text);
}

static void blank(char *at, const char *end) {
    for (; at < end; at++)
        if (*at != '\n' && *at != '\r')
            *at = ' ';
}

/* Blanks the comment or instruction at `at`, or notes the markup there. Returns how far to go on,
 * or 0 at something that never ends, which is left for the parser to report. */
static ptrdiff_t clean_markup(char *at, const char *end, mnp_cleaned *cleaned) {
    bool comment = starts_with(at, end, "<!--");
    if (!comment && !starts_with(at, end, "<?")) {
        cleaned->has_markup = true;
        return starts_with(at, end, "<![cdata[") ? past(at, end, "]]>") : 1;
    }
    ptrdiff_t opening = comment ? 4 : 2, rest = past(at + opening, end, comment ? "-->" : "?>");
    if (rest == 0) {
        cleaned->has_markup = true;
        return 0;
    }
    blank(at, at + opening + rest);
    return opening + rest;
}

mnp_cleaned mnp_blank_extras(char *text, size_t length) {
    const char *end = text + length;
    mnp_cleaned cleaned = {.empty = true};
    for (const char *at = text; at < end && cleaned.empty; at++)
        cleaned.empty = is_space((unsigned char)*at);
    for (char *at = text; at && at < end;) {
        char *next = memchr(at, '<', (size_t)(end - at));
        if (!cleaned.has_markup)
            blank(at, next ? next : end);
        ptrdiff_t step = next ? clean_markup(next, end, &cleaned) : 0;
        at = step ? next + step : NULL;
    }
    return cleaned;
}

/* Text, numbers and keywords in MJCF attributes. */
#include "formats/mjcf.h"
#include "formats/parse_number.h"

enum { MAX_NUMBERS = 16 };

const char *mnp_own_text(const mnp_node *node, const char *attribute) {
    for (const char *const *pair = node->attributes; *pair; pair += 2)
        if (**pair == *attribute && strcmp(pair[0], attribute) == 0)
            return pair[1];
    return NULL;
}

/* The element itself, or the nearest of its defaults that has the attribute; or NULL. */
static const mnp_node *holder_of(const mnp_node *node, const char *attribute) {
    while (node && !mnp_own_text(node, attribute))
        node = node->defaults;
    return node;
}

const char *mnp_mjcf_text(const mnp_node *node, const char *attribute) {
    node = holder_of(node, attribute);
    return node ? mnp_own_text(node, attribute) : NULL;
}

/* The value comes last, so that a long one cannot push the cause out of the message. */
static int read_own(mnp_mjcf *self, const mnp_node *node, const char *attribute, double *values,
                    int least, int most) {
    const char *text = mnp_own_text(node, attribute);
    const int count = mnp_parse_list(text, values, most);
    if (count != 0 && count < least) {
        MNP_MJCF_REFUSE(self, node, "needs %s%d number%s%s in %s=\"%s\"",
                        least < most ? "up to " : "", most, most > 1 ? "s" : "",
                        strchr(text, ',') ? ", with decimal points and no commas," : "", attribute,
                        text);
        return 0;
    }
    if (mnp_check_array(values, count) < 0 && !strstr(attribute, "range")) {
        MNP_MJCF_REFUSE(self, node, "has a number that is infinite or above 1e15 in %s=\"%s\"",
                        attribute, text);
        return 0;
    }
    return count;
}

/* A short list overrides only the start of its class's. An empty one counts as absent. */
bool mnp_mjcf_numbers(mnp_mjcf *self, const mnp_node *node, const char *attribute, double *values,
                      int least, int most) {
    int filled = 0;
    for (; filled < most && (node = holder_of(node, attribute)); node = node->defaults) {
        double given[MAX_NUMBERS];
        for (const int count = read_own(self, node, attribute, given, least, most); filled < count;
             filled++)
            values[filled] = given[filled];
    }
    return filled > 0;
}

double mnp_mjcf_number(mnp_mjcf *self, const mnp_node *node, const char *attribute, double absent) {
    mnp_mjcf_numbers(self, node, attribute, &absent, 1, 1);
    return absent;
}

static int32_t place_among(const char *word, size_t length, const char *words) {
    for (int32_t place = 0; *words; place++) {
        const size_t own = strcspn(words, " ");
        if (own == length && strncmp(word, words, length) == 0)
            return place;
        words += own + (words[own] == ' ');
    }
    return -1;
}

bool mnp_is_among(const char *word, const char *words) {
    return place_among(word, strlen(word), words) >= 0;
}

int32_t mnp_mjcf_keyword(mnp_mjcf *self, const mnp_node *node, const char *attribute,
                         const char *words, int32_t absent) {
    node = holder_of(node, attribute);
    if (!node)
        return absent;
    const char *text = mnp_own_text(node, attribute);
    const int32_t place = place_among(text, strlen(text), words);
    if (place < 0)
        MNP_MJCF_REFUSE(self, node, "needs one of '%s' in %s=\"%s\"", words, attribute, text);
    return place < 0 ? absent : place;
}

bool mnp_mjcf_flag(mnp_mjcf *self, const mnp_node *node, const char *attribute, bool absent) {
    return mnp_mjcf_keyword(self, node, attribute, "false true", absent);
}

void mnp_mjcf_range(mnp_mjcf *self, const mnp_node *node, const char *attribute,
                    const char *limited, double *range) {
    enum { NO, YES, AUTO };
    const int32_t choice = mnp_mjcf_keyword(self, node, limited, "false true auto", AUTO);
    range[0] = range[1] = 0;
    mnp_mjcf_numbers(self, node, attribute, range, 2, 2);
    if (choice != NO && range[0] < range[1])
        return;
    if (choice == YES || (choice == AUTO && (range[0] != 0 || range[1] != 0)))
        mnp_mjcf_warn(self, node, "has an empty %s, which is taken as unlimited", attribute);
    range[0] = -INFINITY;
    range[1] = INFINITY;
}

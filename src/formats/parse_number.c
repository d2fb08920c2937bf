/* Parses numbers in any locale. The decimal point is all that a locale changes in strtod(). So a
 * number is written again without one, 2.5 as 25e-1, and strtod() does the rounding. */
#include "formats/parse_number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Later digits move a number by less than 1e-39 of itself. */
enum { MAX_DIGITS = 40, MAX_EXPONENT = 100000000 };

typedef struct {
    char text[MAX_DIGITS + sizeof "e-2147483648"];
    int digits;
    int exponent;
} decimal;

static bool skip(const char **at, const char *word) {
    size_t length = strlen(word);
    if (**at != *word || strncmp(*at, word, length) != 0)
        return false;
    *at += length;
    return true;
}

static bool skip_spaces(const char **at) {
    const char *start = *at;
    do
        *at += strspn(*at, " \t\r\n");
    while (skip(at, "\xC2\xA0"));
    return *at > start;
}

static int read_sign(const char **at) {
    if (skip(at, "-") || skip(at, "\xE2\x88\x92"))
        return -1;
    skip(at, "+");
    return 1;
}

static bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

/* Returns whether there were any. */
static bool read_digits(const char **at, bool after_point, decimal *number) {
    const char *start = *at;
    for (; is_digit(**at); (*at)++) {
        if (number->digits == MAX_DIGITS) {
            number->exponent += !after_point;
            continue;
        }
        if (number->digits > 0 || **at != '0')
            number->text[number->digits++] = **at;
        number->exponent -= after_point;
    }
    return *at > start;
}

static bool read_exponent(const char **at, decimal *number) {
    if (!skip(at, "e") && !skip(at, "E"))
        return true;
    int sign = read_sign(at), size = 0;
    const char *start = *at;
    for (; is_digit(**at); (*at)++)
        if (size < MAX_EXPONENT)
            size = 10 * size + (**at - '0');
    number->exponent += sign * size;
    return *at > start;
}

static bool read_infinity(const char **at) {
    return skip(at, "infinity") || skip(at, "Infinity") || skip(at, "inf") || skip(at, "Inf") ||
           skip(at, "INF");
}

static bool read_number(const char **at, double *value) {
    int sign = read_sign(at);
    if (read_infinity(at)) {
        *value = copysign(INFINITY, sign);
        return true;
    }
    decimal number = {0};
    bool has_digits = read_digits(at, false, &number);
    if (skip(at, "."))
        has_digits |= read_digits(at, true, &number);
    if (!has_digits || !read_exponent(at, &number))
        return false;
    *value = 0;
    if (number.digits > 0) {
        (void)snprintf(number.text + number.digits, sizeof number.text - (size_t)number.digits,
                       "e%d", number.exponent);
        *value = sign * strtod(number.text, NULL);
    }
    return true;
}

int mnp_parse_list(const char *text, double *values, int capacity) {
    for (int count = 0;; count++) {
        const bool is_apart = skip_spaces(&text) || count == 0;
        double unused = 0;
        if (*text == '\0')
            return count;
        if (!is_apart || count == capacity ||
            !read_number(&text, values ? &values[count] : &unused))
            return -1;
    }
}

bool mnp_parse_numbers(const char *text, double *values, int count) {
    return mnp_parse_list(text, values, count) == count;
}

/* Whether the number from `start` to `end`, a comma and the next number could be one: "-2,5". */
static bool could_be_decimal(const char *start, const char *end) {
    static const char digits[] = "0123456789";
    read_sign(&start);
    return start + strspn(start, digits) == end && *end == ',' && is_digit(end[1]) &&
           end[1 + strspn(end + 1, digits)] != '.';
}

/* In "0,0,1" no comma is a decimal one, as nothing else parts its numbers. */
bool mnp_parse_with_commas(const char *text, double *values, int count) {
    bool has_spaces = false, is_doubtful = false;
    skip_spaces(&text);
    for (int i = 0; i < count; i++) {
        const char *start = text;
        if (!read_number(&text, &values[i]))
            return false;
        is_doubtful |= could_be_decimal(start, text);
        const char *end = text;
        skip_spaces(&text);
        if (i == count - 1)
            break;
        skip(&text, ",");
        skip_spaces(&text);
        if (text == end)
            return false;
        has_spaces |= *end != ',' || text > end + 1;
    }
    return *text == '\0' && (!is_doubtful || (count > 2 && !has_spaces));
}

#include "scene/number.h"

#include <math.h>
#include <string.h>

#define MAX_NUMBER_BYTES 400 // "%f" writes the greatest double in fewer.
#define EXACT_DIGITS 15      // A double holds any whole number of this many digits.

// A number as it is read, and copied into the form that strtod() takes.
typedef struct numeral {
    const char *at, *end;
    char plain[MAX_NUMBER_BYTES + 1];
    size_t length;
    size_t digit_count;
} numeral;

static bool skip(numeral *number, const char *mark) {
    if (number->at == number->end || *number->at != *mark) return false;
    size_t length = strlen(mark);
    if ((size_t)(number->end - number->at) < length || memcmp(number->at, mark, length) != 0)
        return false;
    number->at += length;
    return true;
}

static size_t take_digits(numeral *number) {
    const char *first = number->at;
    for (; number->at < number->end && *number->at >= '0' && *number->at <= '9'; number->at++)
        number->plain[number->length++] = *number->at;
    number->digit_count += (size_t)(number->at - first);
    return (size_t)(number->at - first);
}

static void take_sign(numeral *number) {
    // The second is the typographer's minus.
    if (skip(number, "-") || skip(number, "\xE2\x88\x92"))
        number->plain[number->length++] = '-';
    else
        skip(number, "+");
}

static bool take_whole_part(numeral *number, char mark) {
    const char *first = number->at;
    size_t leading = take_digits(number);
    if (leading == 0 || leading > 3 || *first == '0') return true;
    if (number->at == number->end || *number->at == mark) return true;
    const char *separators[] = {mark == '.' ? "," : ".", " ",           "'", "\xC2\xA0",
                                "\xE2\x80\xAF",          "\xE2\x80\x99"};
    for (size_t i = 0; i < COUNT_OF(separators); i++) {
        if (!skip(number, separators[i])) continue;
        do {
            if (take_digits(number) != 3) return false;
        } while (skip(number, separators[i]));
        // Nobody groups the digits before an exponent.
        return number->at == number->end || *number->at == mark;
    }
    return true;
}

// The usual number: a minus, a few digits and a mark. The digits and the power of ten are both
// exact, so their quotient is rounded once, as strtod() would round it.
static bool parse_short(string_view text, char mark, double *value) {
    static const double powers[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    bool negative = *text.start == '-';
    const char *first = text.start + negative, *end = text.start + text.length, *point = NULL;
    uint64_t digits = 0;
    for (const char *at = first; at < end; at++) {
        if (*at >= '0' && *at <= '9')
            digits = digits * 10 + (uint64_t)(*at - '0');
        else if (*at == mark && !point)
            point = at;
        else
            return false;
    }
    ptrdiff_t count = end - first - (point != NULL);
    if (count == 0 || count > EXACT_DIGITS) return false;
    *value = (negative ? -1 : 1) * ((double)digits / powers[point ? end - point - 1 : 0]);
    return true;
}

bool hd_parse_number(string_view text, char mark, double *value) {
    if (text.length == 0 || text.length > MAX_NUMBER_BYTES) return false;
    if (parse_short(text, mark, value)) return true;
    numeral number;
    number.at = text.start, number.end = text.start + text.length;
    number.length = number.digit_count = 0;
    take_sign(&number);
    if (!take_whole_part(&number, mark)) return false;

    if (skip(&number, mark == '.' ? "." : ",")) {
        number.plain[number.length++] = '.';
        take_digits(&number);
    }
    if (number.digit_count == 0) return false;

    if (skip(&number, "e") || skip(&number, "E")) {
        number.plain[number.length++] = 'e';
        take_sign(&number);
        if (take_digits(&number) == 0) return false;
    }
    if (number.at != number.end) return false;
    number.plain[number.length] = 0;
    *value = strtod(number.plain, NULL);
    return isfinite(*value);
}

unsigned hd_parse_either(string_view text, double values[2]) {
    return (hd_parse_number(text, '.', &values[0]) ? READS_WITH_POINT : 0U) |
           (hd_parse_number(text, ',', &values[1]) ? READS_WITH_COMMA : 0U);
}

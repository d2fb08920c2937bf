/* Reading and writing structs whose size depends on the caller's version of the headers. */
#include "base/options.h"

#include "base/status.h"

#include <string.h>

_Static_assert(sizeof(void *) == 8, "the public structs are laid out for 64-bit pointers");

/* Far above any struct, and far below what an uninitialised size usually is. */
enum { MAX_STRUCT_SIZE = 65536 };

static uint32_t size_field(const void *any) {
    uint32_t size = 0;
    memcpy(&size, any, sizeof size);
    return size;
}

/* The length of the whole fields that fit in `size` bytes. */
static uint32_t whole_fields(const char *layout, uint32_t size) {
    uint32_t length = 0;
    while (*layout) {
        uint32_t width = *layout++ == 'i' ? 4 : 8;
        uint32_t count = 0;
        while (*layout >= '0' && *layout <= '9')
            count = 10 * count + (uint32_t)(*layout++ - '0');
        while (*layout == ' ')
            layout++;
        uint32_t bytes = width * (count ? count : 1);
        if (length + bytes > size)
            return length + (size - length) / width * width;
        length += bytes;
    }
    return length;
}

static bool is_usable(const mnp_struct_type *type, uint32_t size) {
    return size >= sizeof size && size <= MAX_STRUCT_SIZE &&
           whole_fields(type->layout, MAX_STRUCT_SIZE) == size_field(type->defaults);
}

static manip_status write_fields(const mnp_struct_type *type, const void *source, void *target,
                                 uint32_t size) {
    if (!is_usable(type, size))
        return MANIP_ERROR_ARGUMENT;
    uint32_t known = whole_fields(type->layout, size);
    memcpy(target, source, known);
    memset((char *)target + known, 0, size - known);
    memcpy(target, &size, sizeof size);
    return MANIP_OK;
}

manip_status mnp_options_init(const mnp_struct_type *type, void *options, uint32_t size) {
    return options ? write_fields(type, type->defaults, options, size) : MANIP_ERROR_ARGUMENT;
}

manip_status mnp_report_check(const mnp_struct_type *type, const void *report) {
    return report && is_usable(type, size_field(report)) ? MANIP_OK : MANIP_ERROR_ARGUMENT;
}

manip_status mnp_report_write(const mnp_struct_type *type, const void *filled, void *report) {
    return report ? write_fields(type, filled, report, size_field(report)) : MANIP_ERROR_ARGUMENT;
}

manip_status mnp_options_read(const mnp_struct_type *type, const void *given, void *options,
                              manip_error *error) {
    uint32_t known = size_field(type->defaults);
    memcpy(options, type->defaults, known);
    if (!given)
        return MANIP_OK;
    uint32_t size = size_field(given);
    if (!is_usable(type, size))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "%s has a size of %u: call %s_init first",
                        type->name, size, type->name);
    for (uint32_t i = known; i < size; i++)
        if (((const unsigned char *)given)[i])
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                            "%s of size %u sets an option at byte %u, unknown to this version",
                            type->name, size, i);
    memcpy(options, given, whole_fields(type->layout, size));
    memcpy(options, &known, sizeof known);
    return MANIP_OK;
}

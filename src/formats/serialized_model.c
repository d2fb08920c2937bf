/* A model as bytes: the description that it was compiled from, field by field.
 *
 * The layout is the signature, the version, the lists' counts, the lists, and a CRC-32 of all that.
 * Numbers are little-endian, without padding. One set of functions writes and reads, so the two
 * cannot differ. Users store these bytes: a new field needs a new VERSION, and is transferred only
 * if `stream->version` has it. */
#include "base/memory.h"
#include "model/compile.h"

enum { VERSION = 2, SIGNATURE_BYTES = 8, CHECKSUM_BYTES = 4 };
enum { LEAST_SHAPE_BYTES = 128, LEAST_FLUID_BYTES = 416 };
static const char signature[SIGNATURE_BYTES] = {'l', 'i', 'b', 'm', 'a', 'n', 'i', 'p'};

_Static_assert(sizeof(mnp_link) == 128 && sizeof(mnp_link_joint) == 344 && sizeof(mnp_term) == 16 &&
                   sizeof(mnp_submerged) == 2440 && sizeof(mnp_link_shape) == 144 &&
                   sizeof(mnp_loop) == 208 && sizeof(mnp_exclusion) == 8 &&
                   sizeof(manip_builder) == 232,
               "transfer the builder's new field, in a new VERSION");

/* With neither `source` nor `target` it only measures. Writing never changes the description. */
typedef struct {
    const char *source;
    char *target;
    int64_t at, end;
    int32_t version;
    mnp_counts count;
    bool malformed;
} byte_stream;

static uint32_t crc32(const char *bytes, int64_t length) {
    uint32_t crc = UINT32_MAX;
    for (int64_t i = 0; i < length; i++) {
        crc ^= (unsigned char)bytes[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320U : 0);
    }
    return ~crc;
}

static void transfer_bytes(byte_stream *stream, void *bytes, int64_t count) {
    stream->malformed |= stream->source && count > stream->end - stream->at;
    if (stream->malformed)
        return;
    if (stream->source)
        memcpy(bytes, stream->source + stream->at, (size_t)count);
    else if (stream->target)
        memcpy(stream->target + stream->at, bytes, (size_t)count);
    stream->at += count;
}

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
static void transfer_word(byte_stream *stream, void *word, int size) {
    for (int i = size - 1; i >= 0; i--)
        transfer_bytes(stream, (char *)word + i, 1);
}
#else
static void transfer_word(byte_stream *stream, void *word, int size) {
    transfer_bytes(stream, word, size);
}
#endif

/* From `low` up to, and without, `end`. */
static void transfer_integer(byte_stream *stream, int32_t *value, int32_t low, int32_t end) {
    transfer_word(stream, value, sizeof *value);
    stream->malformed |= stream->source && (*value < low || *value >= end);
}

static void transfer_flag(byte_stream *stream, bool *flag) {
    int32_t value = *flag;
    transfer_integer(stream, &value, 0, 2);
    if (stream->source)
        *flag = value == 1;
}

static void transfer_numbers(byte_stream *stream, double *values, int count) {
    for (int i = 0; i < count; i++)
        transfer_word(stream, &values[i], sizeof *values);
}

static void transfer_each(byte_stream *stream, double *const *places, ptrdiff_t count) {
    for (ptrdiff_t i = 0; i < count; i++)
        transfer_numbers(stream, places[i], 1);
}

static void transfer_pose(byte_stream *stream, mnp_pose *pose) {
    transfer_numbers(stream, pose->rotation, 9);
    transfer_numbers(stream, pose->position, 3);
}

static void transfer_label(byte_stream *stream, mnp_label *label) {
    transfer_integer(stream, &label->name, 0, stream->count.text);
    transfer_integer(stream, &label->file, 0, stream->count.text);
    transfer_word(stream, &label->line, sizeof label->line);
}

static void transfer_link(byte_stream *stream, mnp_link *link) {
    transfer_label(stream, &link->label);
    transfer_integer(stream, &link->joint, -1, stream->count.joints);
    transfer_integer(stream, &link->fluid, -1, stream->count.fluids);
    transfer_numbers(stream, &link->mass, 1);
    transfer_numbers(stream, link->center, 3);
    transfer_numbers(stream, link->about_center, 9);
}

static void transfer_joint_numbers(byte_stream *stream, mnp_link_joint *joint) {
    mnp_friction *friction = &joint->friction;
    mnp_command_limits *command = &joint->command_limits;
    double *const limits[] = {&joint->lower, &joint->upper, &joint->velocity, &joint->effort};
    double *const drive[] = {&joint->armature, &joint->spring.stiffness, &joint->spring.rest};
    double *const losses[] = {&friction->coulomb, &friction->viscous, &friction->offset,
                              &friction->driving_efficiency, &friction->driven_efficiency};
    double *const commands[] = {&command->lower,  &command->upper,        &command->velocity,
                                &command->effort, &command->acceleration, &command->deceleration,
                                &command->jerk};
    transfer_pose(stream, &joint->origin);
    transfer_numbers(stream, joint->axis, 3);
    transfer_numbers(stream, &joint->offset, 1);
    transfer_each(stream, limits, MNP_COUNT(limits));
    transfer_each(stream, drive, MNP_COUNT(drive));
    transfer_each(stream, losses, MNP_COUNT(losses));
    transfer_each(stream, commands, MNP_COUNT(commands));
}

static void transfer_joint(byte_stream *stream, mnp_link_joint *joint) {
    const mnp_counts *count = &stream->count;
    transfer_label(stream, &joint->label);
    transfer_integer(stream, &joint->type, 0, MANIP_JOINT_FLOATING + 1);
    transfer_integer(stream, &joint->parent, 0, count->links);
    transfer_integer(stream, &joint->child, 0, count->links);
    transfer_integer(stream, &joint->first_term, 0, count->terms + 1);
    transfer_integer(stream, &joint->term_count, 0, count->terms + 1);
    transfer_integer(stream, &joint->rank, -1, count->joints);
    transfer_flag(stream, &joint->starts_planar);
    transfer_flag(stream, &joint->passive);
    transfer_flag(stream, &joint->applies_command_limits);
    transfer_flag(stream, &joint->dependent);
    transfer_joint_numbers(stream, joint);
}

static void transfer_term(byte_stream *stream, mnp_term *term) {
    transfer_integer(stream, &term->leader, 0, stream->count.joints);
    transfer_numbers(stream, &term->ratio, 1);
}

static void transfer_fluid(byte_stream *stream, mnp_submerged *fluid) {
    transfer_numbers(stream, fluid->added_mass, 36);
    transfer_numbers(stream, &fluid->displaced_mass, 1);
    transfer_numbers(stream, fluid->center_of_buoyancy, 3);
    transfer_numbers(stream, fluid->linear_drag, 6);
    transfer_numbers(stream, fluid->quadratic_drag, 6);
    if (stream->version >= 2) {
        transfer_numbers(stream, fluid->linear_drag_matrix, 36);
        transfer_numbers(stream, fluid->quadratic_drag_matrices, 216);
    }
}

static void transfer_shape(byte_stream *stream, mnp_link_shape *shape) {
    /* By their stored codes, so that the enum may change. Only append. */
    static const mnp_shape_type types[] = {MNP_SHAPE_BOX, MNP_SHAPE_CYLINDER, MNP_SHAPE_CAPSULE,
                                           MNP_SHAPE_MESH, MNP_SHAPE_MALFORMED};
    int32_t code = 0;
    while (code < MNP_COUNT(types) && types[code] != shape->type)
        code++;
    transfer_integer(stream, &code, 0, (int32_t)MNP_COUNT(types));
    if (stream->source && !stream->malformed)
        shape->type = types[code];
    transfer_label(stream, &shape->label);
    transfer_integer(stream, &shape->link, 0, stream->count.links);
    transfer_integer(stream, &shape->folder, 0, stream->count.text);
    transfer_pose(stream, &shape->origin);
    transfer_numbers(stream, shape->size, 3);
}

static void transfer_pair(byte_stream *stream, int32_t *links) {
    transfer_integer(stream, &links[0], 0, stream->count.links);
    transfer_integer(stream, &links[1], 0, stream->count.links);
}

static void transfer_loop(byte_stream *stream, mnp_loop *loop) {
    transfer_pair(stream, loop->links);
    transfer_word(stream, &loop->axes, sizeof loop->axes);
    transfer_pose(stream, &loop->poses[0]);
    transfer_pose(stream, &loop->poses[1]);
}

static void transfer_warnings(byte_stream *stream, mnp_warnings *warnings) {
    int32_t count = warnings->count;
    transfer_integer(stream, &count, 0, MNP_MAX_WARNINGS + 1);
    for (int32_t i = 0; i < count && !stream->malformed; i++) {
        manip_error warning = stream->source ? (manip_error){0} : warnings->items[i];
        int32_t length = (int32_t)strlen(warning.message);
        transfer_integer(stream, &length, 0, sizeof warning.message);
        transfer_bytes(stream, warning.message, length);
        if (stream->source)
            MNP_WARN(warnings, "%s", warning.message);
    }
}

/* The builder checks its own limits when it makes room. It has none for fluids and shapes. */
static void transfer_counts(byte_stream *stream) {
    mnp_counts *count = &stream->count;
    transfer_integer(stream, &count->links, 1, INT32_MAX);
    transfer_integer(stream, &count->joints, 0, INT32_MAX);
    transfer_integer(stream, &count->terms, 0, INT32_MAX);
    transfer_integer(stream, &count->fluids, 0, MNP_MAX_PARTS + 1);
    transfer_integer(stream, &count->shapes, 0, INT32_MAX / 4);
    transfer_integer(stream, &count->loops, 0, INT32_MAX);
    transfer_integer(stream, &count->exclusions, 0, INT32_MAX);
    transfer_integer(stream, &count->text, 1, INT32_MAX);
    const int64_t least = (int64_t)count->shapes * LEAST_SHAPE_BYTES +
                          (int64_t)count->fluids * LEAST_FLUID_BYTES + count->text;
    stream->malformed |= stream->source && least > stream->end;
}

static void transfer_description(byte_stream *stream, manip_builder *builder) {
    const mnp_counts *count = &stream->count;
    transfer_bytes(stream, builder->text, count->text);
    for (int32_t i = 0; i < count->links; i++)
        transfer_link(stream, &builder->links[i]);
    for (int32_t i = 0; i < count->joints; i++)
        transfer_joint(stream, &builder->joints[i]);
    for (int32_t i = 0; i < count->terms; i++)
        transfer_term(stream, &builder->terms[i]);
    for (int32_t i = 0; i < count->fluids; i++)
        transfer_fluid(stream, &builder->fluids[i]);
    for (int32_t i = 0; i < count->shapes; i++)
        transfer_shape(stream, &builder->shapes[i]);
    for (int32_t i = 0; i < count->loops; i++)
        transfer_loop(stream, &builder->loops[i]);
    for (int32_t i = 0; i < count->exclusions; i++)
        transfer_pair(stream, builder->exclusions[i].links);
    transfer_numbers(stream, builder->gravity, 3);
    transfer_integer(stream, &builder->added_base, 0, MANIP_BASE_FLOATING + 1);
    transfer_flag(stream, &builder->skipped_xacro);
    transfer_warnings(stream, &builder->warnings);
}

/* Returns the length. `target` may be NULL. */
static int64_t write_model(const manip_model *model, char *target) {
    byte_stream stream = {.target = target,
                          .at = SIGNATURE_BYTES,
                          .version = VERSION,
                          .count = model->description->count};
    if (target)
        memcpy(target, signature, SIGNATURE_BYTES);
    transfer_word(&stream, &stream.version, sizeof stream.version);
    transfer_counts(&stream);
    transfer_description(&stream, model->description);
    uint32_t checksum = target ? crc32(target, stream.at) : 0;
    transfer_word(&stream, &checksum, CHECKSUM_BYTES);
    return stream.at;
}

manip_status manip_model_serialize(const manip_model *model, char *data, int64_t capacity,
                                   int64_t *length, manip_error *error) {
    if (!model || !length)
        return MNP_IS_NULL(error, model ? "the place for the length" : "the model");
    if (capacity < 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the capacity is negative");
    const int64_t needed = write_model(model, NULL);
    if (data && capacity < needed)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY, "the model needs %lld bytes, not %lld",
                        (long long)needed, (long long)capacity);
    *length = data ? write_model(model, data) : needed;
    return MANIP_OK;
}

/* Leaves `stream` at the counts, and ending before the checksum. */
static manip_status open_stream(byte_stream *stream, manip_error *error) {
    char start[SIGNATURE_BYTES] = {0};
    transfer_bytes(stream, start, SIGNATURE_BYTES);
    transfer_integer(stream, &stream->version, 1, INT32_MAX);
    if (stream->malformed || memcmp(start, signature, SIGNATURE_BYTES) != 0)
        return MNP_FAIL(error, MANIP_ERROR_DESCRIPTION, "the data is not a serialized model");
    if (stream->version > VERSION)
        return MNP_FAIL(error, MANIP_ERROR_UNSUPPORTED,
                        "the serialized model has version %d, and needs a newer libmanip: this one "
                        "reads up to %d",
                        stream->version, VERSION);
    byte_stream tail = *stream;
    uint32_t checksum = 0;
    tail.at = stream->end -= CHECKSUM_BYTES;
    transfer_word(&tail, &checksum, CHECKSUM_BYTES);
    if (checksum != crc32(stream->source, stream->end))
        return MNP_FAIL(error, MANIP_ERROR_DESCRIPTION,
                        "the serialized model is damaged or cut short");
    return MANIP_OK;
}

/* What the compiler takes for granted of a builder, beyond the range of each index. */
static bool is_consistent(const manip_builder *builder) {
    const mnp_counts *count = &builder->count;
    bool good = builder->text[0] == '\0' && builder->text[count->text - 1] == '\0';
    int32_t submerged = 0;
    for (int32_t i = 0; i < count->links; i++) {
        const mnp_link *link = &builder->links[i];
        good &= link->joint < 0 || builder->joints[link->joint].child == i;
        submerged += link->fluid >= 0;
    }
    for (int32_t j = 0; j < count->joints; j++) {
        const mnp_link_joint *joint = &builder->joints[j];
        good &= builder->links[joint->child].joint == j && joint->type != MANIP_JOINT_PLANAR;
        good &= joint->first_term + joint->term_count <= count->terms;
        good &= joint->dependent || (joint->term_count == 0 && joint->type != MANIP_JOINT_FIXED);
        good &= !joint->starts_planar || j + 2 < count->joints;
    }
    return good && submerged <= count->fluids;
}

static manip_status read_description(byte_stream *stream, manip_builder *builder,
                                     manip_error *error) {
    transfer_counts(stream);
    if (!stream->malformed) {
        builder->count.text = 0;
        MNP_TRY(mnp_builder_reserve(builder, stream->count, error));
        builder->count = stream->count;
        transfer_description(stream, builder);
    }
    if (stream->malformed || stream->at != stream->end || !is_consistent(builder))
        return MNP_FAIL(error, MANIP_ERROR_DESCRIPTION, "the serialized model is malformed");
    return builder->warnings.out_of_memory ? MNP_OUT_OF_MEMORY(error) : MANIP_OK;
}

manip_status manip_model_deserialize(const char *data, int64_t length, manip_model **model,
                                     manip_error *error) {
    if (!data || !model)
        return MNP_IS_NULL(error, data ? "the place for the model" : "the data");
    if (length < 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the length is negative");
    byte_stream stream = {.source = data, .end = length};
    MNP_TRY(open_stream(&stream, error));
    manip_builder *builder = NULL;
    MNP_TRY(manip_builder_create(&builder, error));
    manip_status status = read_description(&stream, builder, error);
    /* This compiles a copy, and copying fills the tables of names. */
    if (status >= 0)
        status = manip_builder_compile(builder, NULL, model, error);
    manip_builder_free(builder);
    return status;
}

/* The my-dialect dialect. Every word that is not in the table is a comment. */

#include <string.h>

#include "brainprism.h"

#define CELL BP_CELL(0)
#define IN_PLACE .target = CELL, .left = CELL

static const struct word {
    bp_text name;
    bp_op op;
} words[] = {
    {BP_TEXT("RIGHT"), {.code = BP_OP_MOVE, IN_PLACE, .value = 1}},
    {BP_TEXT("LEFT"), {.code = BP_OP_MOVE, IN_PLACE, .value = -1}},
    {BP_TEXT("UP"), {.code = BP_OP_ADD, IN_PLACE, .right = BP_CONSTANT, .value = 1}},
    {BP_TEXT("DOWN"), {.code = BP_OP_SUBTRACT, IN_PLACE, .right = BP_CONSTANT, .value = 1}},
    {BP_TEXT("SAY"), {.code = BP_OP_WRITE, .left = CELL}},
    {BP_TEXT("ASK"), {.code = BP_OP_READ, .target = CELL}},
    {BP_TEXT("WHILE"), {.code = BP_OP_LOOP, .left = CELL}},
    {BP_TEXT("AGAIN"), {.code = BP_OP_END, .left = CELL}},
};

/* The first word of the table that stands at `offset`, or NULL. */
static const struct word *word_at(bp_text text, size_t offset) {
    for (size_t index = 0; index < sizeof words / sizeof *words; index++) {
        bp_text name = words[index].name;
        if (name.length <= text.length - offset &&
            memcmp(text.bytes + offset, name.bytes, name.length) == 0)
            return &words[index];
    }
    return NULL;
}

static bp_status refuse(const bp_host *host, bp_place place, const char *why) {
    bp_message error = {BP_SEVERITY_ERROR, &place, {why, strlen(why)},
                        BP_TEXT("a loop opens before its body and closes after it")};
    host->message(host->context, &error);
    return BP_STATUS_REFUSED;
}

static bp_status decode(const bp_source *source, const bp_host *host) {
    size_t depth = 0;
    bp_place outermost = {0};
    for (size_t offset = 0; offset < source->text.length;) {
        const struct word *word = word_at(source->text, offset);
        if (!word) {
            offset++;
            continue;
        }
        bp_place place = {(uint32_t)offset, (uint32_t)word->name.length, BP_FACING_TEXT};
        bp_op op = word->op;
        if (op.code == BP_OP_LOOP && depth++ == 0) outermost = place;
        if (op.code == BP_OP_END && depth-- == 0)
            return refuse(host, place, "this closes a loop that was never opened");

        op.command = host->command(host->context, word->name);
        op.steps = op.repeat = 1;
        op.x = place.x;
        op.y = place.y;
        host->ops(host->context, &op, 1);
        offset += word->name.length;
    }
    if (depth > 0) return refuse(host, outermost, "this opens a loop that is never closed");
    return BP_STATUS_OK;
}

static const bp_dialect dialect = {
    .size = sizeof(bp_dialect),
    .medium = BP_MEDIUM_TEXT,
    .name = BP_TEXT("my-dialect"),
    .summary = BP_TEXT("Brainfuck in words"),
    .extensions = BP_TEXT("my-dialect"),
    .decode = decode,
};

const bp_plugin *brainprism_plugin(void) {
    static const bp_dialect *const dialects[] = {&dialect};
    static const bp_plugin plugin = {BP_ABI_VERSION, sizeof(bp_plugin), dialects, 1};
    return &plugin;
}

/* Ook!, David Morgan-Mar's Brainfuck for orang-utans, as a plugin in plain C.
 *
 * A word is "Ook" with one of three marks, and two words make a command. Everything else is a
 * comment. */

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "brainprism.h"

#define CELL BP_CELL(0)
#define COUNT(array) (sizeof(array) / sizeof *(array))

enum { RIGHT, LEFT, INCREMENT, DECREMENT, WRITE, READ, LOOP, END, BANANA };
enum { WORD_LENGTH = 4, NAME_LENGTH = 9, COMMANDS_A_LINE = 8, MOST_COMMANDS = 1 << 24 };

static const struct command {
    char name[NAME_LENGTH + 1];
    bp_op op;
} commands[] = {
    [RIGHT] = {"Ook. Ook?", {.code = BP_OP_MOVE, .target = CELL, .left = CELL, .value = 1}},
    [LEFT] = {"Ook? Ook.", {.code = BP_OP_MOVE, .target = CELL, .left = CELL, .value = -1}},
    [INCREMENT] = {"Ook. Ook.",
        {.code = BP_OP_ADD, .target = CELL, .left = CELL, .right = BP_CONSTANT, .value = 1}},
    [DECREMENT] = {"Ook! Ook!",
        {.code = BP_OP_SUBTRACT, .target = CELL, .left = CELL, .right = BP_CONSTANT, .value = 1}},
    [WRITE] = {"Ook! Ook.", {.code = BP_OP_WRITE, .left = CELL}},
    [READ] = {"Ook. Ook!", {.code = BP_OP_READ, .target = CELL}},
    [LOOP] = {"Ook! Ook?", {.code = BP_OP_LOOP, .left = CELL}},
    [END] = {"Ook? Ook!", {.code = BP_OP_END, .left = CELL}},
    [BANANA] = {"Ook? Ook?", {.code = BP_OP_NOTHING}},
};

static bp_text text(const char *string) {
    return (bp_text){string, strlen(string)};
}

static bp_status refuse(const bp_host *host, const bp_place *at, const char *why, const char *help) {
    host->message(host->context, &(bp_message){BP_SEVERITY_ERROR, at, text(why), text(help)});
    return BP_STATUS_REFUSED;
}

/* The offset of the first word at or after `offset`, or the text's length if there is none. */
static size_t find_word(bp_text source, size_t offset) {
    for (; offset + WORD_LENGTH <= source.length; offset++) {
        const char *word = source.bytes + offset;
        if (memcmp(word, "Ook", 3) == 0 && memchr(".?!", word[3], 3)) return offset;
    }
    return source.length;
}

/* Brainfuck would take any text, and find nothing but full stops in this one. */
static bp_confidence recognise(const bp_source *source, const bp_host *host) {
    (void)host;
    bool starts_with_word = source->text.length > 0 && find_word(source->text, 0) == 0;
    return starts_with_word ? BP_CONFIDENCE_LIKELY : BP_CONFIDENCE_NO;
}

static bp_status decode(const bp_source *source, const bp_host *host) {
    const bp_text code = source->text;
    uint16_t numbers[COUNT(commands)];
    for (size_t index = 0; index < COUNT(commands); index++)
        numbers[index] = host->command(host->context, text(commands[index].name));

    bp_op batch[256];
    size_t batched = 0, depth = 0;
    bp_place outermost = {0};
    for (size_t first = find_word(code, 0); first < code.length;) {
        size_t second = find_word(code, first + WORD_LENGTH);
        bp_place place = {(uint32_t)first, WORD_LENGTH, BP_FACING_TEXT};
        if (second == code.length)
            return refuse(host, &place, "this word has no partner", "a command is two words");
        place.y = (uint32_t)(second + WORD_LENGTH - first);

        /* Each of the nine pairs of marks is some command's. */
        size_t index = 0;
        while (commands[index].name[3] != code.bytes[first + 3] ||
               commands[index].name[8] != code.bytes[second + 3])
            index++;
        if (index == LOOP && depth++ == 0) outermost = place;
        if (index == END && depth-- == 0)
            return refuse(host, &place, "this closes a loop that was never opened",
                          "put `Ook! Ook?` before the loop's body");

        bp_op op = commands[index].op;
        op.command = numbers[index];
        op.steps = op.repeat = 1;
        op.x = place.x;
        op.y = place.y;
        batch[batched++] = op;
        if (batched == COUNT(batch)) {
            host->ops(host->context, batch, batched);
            batched = 0;
        }
        first = find_word(code, second + WORD_LENGTH);
    }
    if (depth > 0)
        return refuse(host, &outermost, "this opens a loop that is never closed",
                      "put `Ook? Ook!` after the loop's body");
    host->ops(host->context, batch, batched);
    return BP_STATUS_OK;
}

/* Finds the command that does what `op` does if it is said `*times` times. */
static const struct command *spell(const bp_op *op, uint64_t *times) {
    for (size_t index = 0; index < COUNT(commands); index++) {
        const bp_op *unit = &commands[index].op;
        if (op->code != unit->code || op->target != unit->target || op->left != unit->left ||
            op->right != unit->right)
            continue;
        /* Loops with other values may overlap, which these cannot. */
        if ((index == LOOP || index == END) && op->value != 0) return NULL;
        int64_t units = unit->value ? (int64_t)op->value * unit->value : 1;
        *times = (uint64_t)llabs(units) * op->repeat;
        /* The commands that count come in opposite pairs. */
        return &commands[units < 0 ? index ^ 1 : index];
    }
    return NULL;
}

static bp_status encode(const bp_encoding *encoding, const bp_host *host) {
    const bp_op *const end = encoding->ops + encoding->op_count;
    if (encoding->cover)
        return refuse(host, NULL, "ook cannot hide in a picture", "leave out --cover");
    uint64_t total = 0, times;
    for (const bp_op *op = encoding->ops; op != end; op++) {
        bp_place place = {op->x, op->y, op->facing};
        if (!spell(op, &times))
            return refuse(host, &place, "ook cannot express this command",
                          "it has only what Brainfuck has");
        if ((total += times) > MOST_COMMANDS)
            return refuse(host, &place, "the program would be too long in ook", "");
    }

    char *written = malloc(total * (NAME_LENGTH + 1) + 1);
    if (!written) return refuse(host, NULL, "there is not enough memory to write the program", "");
    size_t length = 0, count = 0, width = encoding->width ? encoding->width : COMMANDS_A_LINE;
    for (const bp_op *op = encoding->ops; op != end; op++) {
        for (const struct command *command = spell(op, &times); times > 0; times--) {
            if (count > 0) written[length++] = count % width ? ' ' : '\n';
            memcpy(written + length, command->name, NAME_LENGTH);
            length += NAME_LENGTH;
            count++;
        }
    }
    bp_source result = {.size = sizeof result, .medium = BP_MEDIUM_TEXT, .text = {written, length}};
    host->write(host->context, &result);
    free(written);
    return BP_STATUS_OK;
}

static const bp_dialect ook = {
    .size = sizeof(bp_dialect),
    .medium = BP_MEDIUM_TEXT,
    .name = BP_TEXT("ook"),
    .summary = BP_TEXT("Ook!, which is Brainfuck for orang-utans"),
    .extensions = BP_TEXT("ook"),
    .recognise = recognise,
    .decode = decode,
    .encode = encode,
};

const bp_plugin *brainprism_plugin(void) {
    static const bp_dialect *const dialects[] = {&ook};
    static const bp_plugin plugin = {BP_ABI_VERSION, sizeof(bp_plugin), dialects, COUNT(dialects)};
    return &plugin;
}

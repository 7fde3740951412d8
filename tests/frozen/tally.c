/* A picture dialect of one row, written against ABI version 1.
 *
 * Each cell adds its red to a register called "tally", times --weight, and prints the sum. */

#include "brainprism.h"

#define TALLY BP_REGISTER(0)
enum { SIGNATURE = 77, MOST_CELLS = 64 };

static bp_confidence recognise(const bp_source *source, const bp_host *host) {
    (void)host;
    int signed_row = source->height == 1 && source->width > 0 && source->pixels[2] == SIGNATURE;
    return signed_row ? BP_CONFIDENCE_CERTAIN : BP_CONFIDENCE_NO;
}

static bp_status decode(const bp_source *source, const bp_host *host) {
    int weight = host->setting_count ? host->settings[0].value.bytes[0] - '0' : 1;
    bp_machine machine = {BP_SHAPE_LINE, 1, 1, 1, 0, 8};
    host->machine(host->context, &machine);
    host->name(host->context, TALLY, (bp_text)BP_TEXT("tally"));
    host->cells(host->context, source->width, source->height);
    uint16_t command = host->command(host->context, (bp_text)BP_TEXT("count"));
    for (uint32_t x = 0; x < source->width; x++) {
        int red = source->pixels[4 * x];
        if (red == 0) {
            bp_place place = {x, 0, BP_FACING_EAST};
            bp_message error = {BP_SEVERITY_ERROR, &place, BP_TEXT("nothing to count"),
                                BP_TEXT("add some red")};
            host->message(host->context, &error);
            return BP_STATUS_REFUSED;
        }
        bp_op ops[] = {
            {BP_OP_ADD, TALLY, TALLY, BP_CONSTANT, BP_NONE, BP_FACING_EAST, command, 1, 1,
             red * weight, x, 0},
            {BP_OP_WRITE, BP_NONE, TALLY, BP_NONE, BP_NONE, BP_FACING_EAST, command, 0, 1, 0, x, 0},
        };
        host->ops(host->context, ops, 2);
    }
    return BP_STATUS_OK;
}

/* Writes the dialect's own programs at half strength, to be read with a weight of 2. */
static bp_status encode(const bp_encoding *encoding, const bp_host *host) {
    uint8_t pixels[MOST_CELLS][4] = {{0}};
    uint32_t width = 0;
    for (size_t index = 0; index < encoding->op_count && width < MOST_CELLS; index++) {
        if (encoding->ops[index].code != BP_OP_ADD) continue;
        pixels[width][0] = (uint8_t)(encoding->ops[index].value / 2);
        pixels[width++][3] = 255;
    }
    host->setting(host->context, (bp_setting){BP_TEXT("weight"), BP_TEXT("2")});
    bp_source picture = {sizeof picture, BP_MEDIUM_PICTURE, {0, 0}, pixels[0], width, 1, 0};
    host->write(host->context, &picture);
    return BP_STATUS_OK;
}

static const bp_option weight = {
    BP_TEXT("weight"), BP_TEXT("What each red counts for"), BP_OPTION_NUMBER, 0, 1, 9,
};

static const bp_dialect tally = {
    sizeof(bp_dialect), BP_MEDIUM_PICTURE, 0, BP_TEXT("tally"), BP_TEXT("Adds up a row of reds"),
    BP_TEXT(""), &weight, 1, recognise, decode, encode,
};

const bp_plugin *brainprism_plugin(void) {
    static const bp_dialect *const dialects[] = {&tally};
    static const bp_plugin plugin = {BP_ABI_VERSION, sizeof(bp_plugin), dialects, 1};
    return &plugin;
}

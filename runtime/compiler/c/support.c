/* What a translated program may need. It gets each section whose name it uses, itself or through a
 * later section. A section with a condition is for that kind of program only. */

/*: word */
typedef WORD word; /* Arithmetic on it wraps, where that on an int would be undefined. */

/*: site */
/* Where a command stands, and how far on each repeat of it does. */
typedef struct { long first, second; int first_step, second_step; } site;

/*: flush */
#if IS_POSIX
/* The output has a buffer of its own, since the handler of a signal may not flush that of stdio. */
static struct {
    volatile unsigned char bytes[4096];
    volatile sig_atomic_t count, is_flushing, caught;
    int is_terminal, error;
} output;

static void obey_signal(int ignored) {
    (void)ignored;
    signal(output.caught, SIG_DFL);
    raise(output.caught);
}

/* Says whether any output has been lost. If a signal has come, the process then dies by it. */
static int flush(void) {
    long done = 0, written;
    output.is_flushing = 1;
    while (done < output.count && !output.error) {
        written = (long)write(1, (const unsigned char *)output.bytes + done, (size_t)(output.count - done));
        if (written > 0) done += written;
        else if (!written || errno != EINTR) output.error = written ? errno : EIO;
    }
    output.count = 0;
    output.is_flushing = 0;
    if (output.caught) obey_signal(0);
    if (output.error) errno = output.error;
    return output.error;
}

static void catch_signal(int number, void (*handler)(int)) {
    struct sigaction action;
    sigaction(number, NULL, &action);
    if (action.sa_handler == SIG_IGN && number != SIGALRM) return;
    action.sa_handler = handler;
    action.sa_flags = SA_NODEFER;
    sigaction(number, &action, NULL);
}

static void on_signal(int number) {
    if (output.caught) return;
    output.caught = number;
    catch_signal(SIGALRM, obey_signal); /* The reader may never take the rest. */
    alarm(3);
    if (!output.is_flushing) flush();
}

static void prepare_output(void) {
    output.is_terminal = isatty(1);
    catch_signal(SIGINT, on_signal);
    catch_signal(SIGTERM, on_signal);
    catch_signal(SIGHUP, on_signal);
    catch_signal(SIGXCPU, on_signal);
}
#else
static int flush(void) { return fflush(stdout) || ferror(stdout); }

#ifdef _WIN32
/* Here a handler has a thread of its own, and stdio has locks. */
static void on_signal(int number) {
    flush();
    _exit(128 + number);
}

static void prepare_output(void) {
    _setmode(0, _O_BINARY);
    _setmode(1, _O_BINARY);
    signal(SIGINT, on_signal);
}
#else
static void prepare_output(void) {}
#endif
#endif

/*: finish */
static int finish(void) {
    if (!flush()) return 0;
    perror("error: cannot write the output");
    return 1;
}

/*: put */
static void put(int byte) {
#if IS_POSIX
    const int count = output.count;
    output.bytes[count] = (unsigned char)byte;
    output.count = count + 1;
    if ((count + 1 == (int)sizeof output.bytes || (byte == '\n' && output.is_terminal)) && finish()) exit(1);
#else
    putchar(byte);
#endif
}

/*: put_number */
static void put_number(uint64_t number) {
    if (number > 9) put_number(number / 10);
    put('0' + (int)(number % 10));
}

/*: fault */
static void fault(site where, long repeats, const char *format, ...) {
    va_list details;
    flush();
    fprintf(stderr, "error: %s" PLACE ": ", SOURCE, where.first + repeats * where.first_step,
            where.second + repeats * where.second_step);
    va_start(details, format);
    vfprintf(stderr, format, details);
    va_end(details);
    fputc('\n', stderr);
    exit(3);
}

/*: overrun */
static void overrun(void) {
    flush();
    fprintf(stderr, "error: %s: the pointer moved beyond the memory limit\n", SOURCE);
    fprintf(stderr, "help: compile with a larger " LIMITS "\n");
    exit(4);
}

/*: allocate */
static void *allocate(size_t count, size_t size) {
    void *memory = calloc(count, size);
    if (!memory) {
        fprintf(stderr, "error: %s: the system would give no more memory\n", SOURCE);
        exit(4);
    }
    return memory;
}

/*: pointers */
static cell *pointers[POINTERS];

/*: registers */
static cell registers[REGISTERS];

/*: tape if line */
/* The cells that there is room for. They have SLACK zeros on each side, so few moves need a check. */
static struct { cell *first, *zero, *end; } tape;

/*: reserve if line */
static cell *reserve(void) {
    const long long most = MEMORY / (long long)sizeof(cell), cells = LENGTH < most ? LENGTH : most;
    tape.first = (cell *)allocate((size_t)(cells + 2 * SLACK), sizeof(cell)) + SLACK;
    tape.end = tape.first + cells;
    return tape.zero = tape.first + (EDGE == GROW ? cells / 2 : 0);
}

/*: land if line */
/* The cell that a pointer comes to, if it heads for the one with this number. */
static cell *land(long long goal, site where, long repeats) {
    if (EDGE != GROW && (goal < 0 || goal >= LENGTH)) {
        if (EDGE == ERROR) fault(where, repeats, "the pointer left the tape, for cell %lld", goal);
        if (EDGE == WRAP) goal = goal % LENGTH + (goal % LENGTH < 0 ? LENGTH : 0);
        else goal = goal < 0 ? 0 : LENGTH - 1;
    }
    if (goal < tape.first - tape.zero || goal >= tape.end - tape.zero) overrun();
    return tape.zero + goal;
}

/*: move if line */
static cell *move(cell *from, long long distance, long times, site where) {
    long done;
    if (EDGE != ERROR) return land(from - tape.zero + distance * times, where, 0);
    for (done = 0; done < times; done++) from = land(from - tape.zero + distance, where, done);
    return from;
}

/*: leap if line */
/* Moves by a count of strides, which may come to more than any number holds. */
static cell *leap(cell *from, uint64_t count, long long stride, site where) {
    const uint64_t furthest = (uint64_t)1 << 61, length = LENGTH;
    uint64_t size = (uint64_t)(stride < 0 ? -stride : stride), distance = 0;
    if (EDGE != WRAP) distance = size && count > furthest / size ? furthest : count * size;
    else for (count %= length; size; size /= 2, count = 2 * count % length)
        if (size % 2) distance = (distance + count) % length;
    return move(from, stride < 0 ? -(long long)distance : (long long)distance, 1, where);
}

/*: canvas if grid */
#define ROWS (MEMORY / (long long)sizeof(cell) / PLANES / COLUMNS + 1)
/* Row after row, each of plane after plane; and the box around all the cells that were visited. */
static struct { cell *cells; long long left, right, top, bottom; } canvas;

/*: column if grid */
static long long column(const cell *of) { return (long long)((size_t)(of - canvas.cells) % COLUMNS); }

/*: plane if grid */
static long long plane(const cell *of) { return (of - canvas.cells) / COLUMNS % PLANES; }

/*: travel if grid */
static cell *travel(cell *from, long long across, long long down, long long to_plane) {
    const long long x = column(from) + across, y = (from - canvas.cells) / COLUMNS / PLANES + down;
    if (x < 0 || x >= COLUMNS || y < 0 || y >= ROWS) overrun();
    if (x < canvas.left) canvas.left = x;
    if (x > canvas.right) canvas.right = x;
    if (y < canvas.top) canvas.top = y;
    if (y > canvas.bottom) canvas.bottom = y;
    return canvas.cells + (y * PLANES + to_plane % PLANES) * COLUMNS + x;
}

/*: reserve if grid */
static cell *reserve(void) {
    canvas.cells = (cell *)allocate((size_t)(ROWS * PLANES * COLUMNS + 2 * SLACK), sizeof(cell)) + SLACK;
    canvas.left = canvas.right = COLUMNS / 2;
    canvas.top = canvas.bottom = ROWS / 2;
    return canvas.cells + canvas.top * PLANES * COLUMNS + canvas.left;
}

/*: check_name if grid */
/* The canvas is saved as a PPM, so its name must not promise another kind of picture. */
static void check_name(const char *path) {
    const char *others = ".png .apng .gif .jpg .jpeg .bmp .tif .tiff .webp .qoi .svg .pdf .pgm .pbm .gz ";
    const char *dot = strrchr(path, '.');
    char extension[8] = "";
    size_t length;
    if (!dot || strlen(dot) > 5) return;
    for (length = 0; dot[length]; length++) extension[length] = (char)tolower((unsigned char)dot[length]);
    extension[length] = ' ';
    if (!strstr(others, extension)) return;
    fputs("error: the canvas would be a PPM picture, so its name should end in .ppm\n", stderr);
    exit(2);
}

/*: save_canvas if grid */
static int save_canvas(const char *path) {
    FILE *file = fopen(path, "wb");
    long long x, y;
    int channel, has_failed = !file;
    if (file) {
        fprintf(file, "P3 %lld %lld 255\n", canvas.right - canvas.left + 1, canvas.bottom - canvas.top + 1);
        for (y = canvas.top; y <= canvas.bottom; y++)
            for (x = canvas.left; x <= canvas.right; x++)
                for (channel = 0; channel < 3; channel++) {
                    const int source = PLANES == 1 ? 0 : channel;
                    const cell value = source < PLANES ? canvas.cells[(y * PLANES + source) * COLUMNS + x] : 0;
                    fprintf(file, "%03d%c", (int)(value & 255), channel < 2 ? ' ' : '\n');
                }
        has_failed = ferror(file) | fclose(file);
    }
    if (has_failed) perror("error: cannot write the canvas");
    return has_failed != 0;
}

/*: below */
static cell below(cell left, cell right) { return left < right; }

/*: least */
static cell least(cell left, cell right) { return left < right ? left : right; }

/*: quotient */
static cell quotient(cell left, cell right) { return right ? left / right : 0; }

/*: divisor */
static cell divisor(cell value, site where) {
    if (!value) fault(where, 0, "division by zero");
    return value;
}

/*: high_half */
static cell high_half(uint64_t left, uint64_t right) {
    const uint64_t mask = 0xFFFFFFFF, low = (left & mask) * (right & mask);
    const uint64_t one = (left >> 32) * (right & mask) + (low >> 32);
    const uint64_t other = (left & mask) * (right >> 32) + (one & mask);
    return (cell)(BITS < 64 ? low >> BITS % 64 : (left >> 32) * (right >> 32) + (one >> 32) + (other >> 32));
}

/*: shift_left */
static cell shift_left(word value, word by) { return by < BITS ? (cell)(value << by) : 0; }

/*: shift_right */
static cell shift_right(word value, word by) { return by < BITS ? (cell)(value >> by) : 0; }

/*: in_range */
/* A result, given as a sign and a size, unless no cell can hold it. */
static cell in_range(int sign, uint64_t size, int is_huge, site where, long repeats) {
    if (sign < 0 && (size || is_huge)) fault(where, repeats, "the cell would go below 0");
    if (is_huge || (cell)size != size)
        fault(where, repeats, "the cell would go above %llu", (unsigned long long)(cell)-1);
    return (cell)size;
}

/*: checked_sum */
static cell checked_sum(int sign, uint64_t sum, int term_sign, uint64_t term, long times, site where) {
    long done;
    for (done = 0; done < times; done++, sign = 1) {
        if (sign == term_sign) sum = in_range(sign, sum + term, sum + term < sum, where, done);
        else if (sum < term) sum = in_range(term_sign, term - sum, 0, where, done);
        else sum = in_range(sign, sum - term, 0, where, done);
    }
    return (cell)sum;
}

/*: checked_product */
static cell checked_product(int sign, uint64_t left, int right_sign, uint64_t right, site where) {
    return in_range(sign * right_sign, left * right, right && left > UINT64_MAX / right, where, 0);
}

/*: raw_byte if given-input */
static int raw_byte(void) {
    static size_t taken;
    return taken + 1 < sizeof INPUT ? INPUT[taken++] : EOF;
}

/*: raw_byte if standard-input */
static int raw_byte(void) {
    static int last = '\n';
    if (last == '\n') flush(); /* Whoever is to type the next line must see the prompt. */
    last = getchar();
    if (last == EOF && ferror(stdin)) {
        perror("error: cannot read the program's input");
        exit(1);
    }
    return last;
}

/*: next_byte if crlf */
static int next_byte(void) {
    static int held, is_holding;
    const int byte = is_holding ? held : raw_byte();
    is_holding = byte == '\r' && (held = raw_byte()) != '\n';
    return byte == '\r' && !is_holding ? '\n' : byte;
}

/*: next_byte if no-crlf */
#define next_byte raw_byte

/*: at_end */
/* What a cell becomes if it is read into after the end of the input. */
static cell at_end(cell old) { return (void)old, AT_END; }

/*: read_byte */
static cell read_byte(cell old) {
    const int byte = next_byte();
    return byte == EOF ? at_end(old) : (cell)byte;
}

/*: read_bit */
static cell read_bit(cell old, int is_highest_first) {
    static int byte, left;
    if (!left && (byte = next_byte()) == EOF) return KEEPS_AT_END ? old : (cell)(at_end(old) & 1);
    left = (left + 7) % 8;
    return byte >> (is_highest_first ? left : 7 - left) & 1;
}

/*: read_number */
static cell read_number(cell old, site where) {
    uint64_t number = 0;
    int byte, sign = 0, has_digits = 0;
    while ((byte = next_byte()) != EOF) {
        if (byte >= '0' && byte <= '9') number = 10 * number + (uint64_t)(byte - '0'), has_digits = 1;
        else if ((byte == '+' || byte == '-') && !sign && !has_digits) sign = byte;
        else if (byte != ' ' && (byte < '\t' || byte > '\r'))
            fault(where, 0, byte > ' ' && byte < 127 ? "the input has `%c` where a digit should be"
                                                     : "the input has `\\x%02x` where a digit should be", byte);
        else if (sign || has_digits) break;
    }
    if (sign && !has_digits) fault(where, 0, "the input has `%c` where a digit should be", sign);
    return has_digits ? (cell)(sign == '-' ? 0 - number : number) : at_end(old);
}

/*: is_character */
static int is_character(uint64_t code) { return code < 0xD800 || (code > 0xDFFF && code < 0x110000); }

/*: read_character */
static cell read_character(cell old, site where) {
    static const uint64_t smallest[] = {0, 0x80, 0x800, 0x10000};
    int byte = next_byte(), is_valid = byte < 0x80 || (byte >= 0xC2 && byte <= 0xF4), taken;
    const int more = (byte >= 0xC0) + (byte >= 0xE0) + (byte >= 0xF0);
    uint64_t code = (uint64_t)(more ? byte & 0x3F >> more : byte);
    if (byte == EOF) return at_end(old);
    for (taken = 0; is_valid && taken < more; taken++) {
        byte = next_byte();
        is_valid = byte >= 0x80 && byte < 0xC0;
        code = code << 6 | (uint64_t)(byte & 0x3F);
    }
    if (!is_valid || code < smallest[more] || !is_character(code)) fault(where, 0, "the input is not UTF-8");
    if ((cell)code != code)
        fault(where, 0, "the input has U+%04lX, which is too large for a cell", (unsigned long)code);
    return (cell)code;
}

/*: write_character */
static void write_character(uint64_t code, site where) {
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    if (!is_character(code)) fault(where, 0, "no character has the code point %llu", (unsigned long long)code);
    put((int)(more ? (0xFF80u >> more & 0xFF) | code >> 6 * more : code));
    while (more--) put((int)(0x80 | (code >> 6 * more & 0x3F)));
}

/*: write_bit */
static struct { int byte, count; } gathered;

static void write_bit(cell value, int is_highest_first) {
    gathered.byte |= (int)(value & 1) << (is_highest_first ? 7 - gathered.count : gathered.count);
    if (++gathered.count == 8) {
        put(gathered.byte);
        gathered.byte = gathered.count = 0;
    }
}

/*: body */
/* The ops of a function. None starts at 0. */
typedef struct { long start, end; } body;

/*: calls */
#define MOST_CALLS (1L << 20)
/* The calls in progress are 1 to depth. */
static struct { long depth; struct { body function; long back; } frames[MOST_CALLS + 1]; } calls;

/*: call */
/* Gives the op to go on at. */
static long call(body function, long back, site where) {
    if (!function.start) return back;
    if (calls.depth == MOST_CALLS) fault(where, 0, "calls are nested more than %ld deep", MOST_CALLS);
    calls.frames[++calls.depth].function = function;
    calls.frames[calls.depth].back = back;
    return function.start;
}

/*: is_in_call */
/* Whether the newest call is of the function that starts here; or for 0, whether there is any. */
static int is_in_call(long start) {
    return calls.depth && (!start || calls.frames[calls.depth].function.start == start);
}

/*: unwind */
/* Drops the calls that a jump past this op leaves, and gives the op after it. */
static long unwind(long op) {
    while (calls.depth && (op < calls.frames[calls.depth].function.start || op >= calls.frames[calls.depth].function.end))
        calls.depth--;
    return op + 1;
}

/*: slots */
static body slots[SLOTS];

/*: binding */
/* The function that has a number, which must be there unless it is being defined. */
static body *binding(uint64_t number, int is_defining, site where) {
    enum { MOST = (1 << 20) + 256, ROOM = 1 << 21 };
    static struct { uint64_t number; body function; } table[ROOM];
    static long count;
    size_t index = (size_t)(number * 0x9E3779B97F4A7C15u >> 43);
    while (table[index].function.start && table[index].number != number) index = (index + 1) % ROOM;
    if (!table[index].function.start) {
        if (!is_defining) fault(where, 0, "no function has the number %llu", (unsigned long long)number);
        if (++count > MOST) fault(where, 0, "over %d functions have been defined", 1 << 20);
        table[index].number = number;
    }
    return &table[index].function;
}

/*: begin */
static cell *begin(void) {
    prepare_output();
    return reserve();
}

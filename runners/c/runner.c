// Serves a C or C++ filter to filterduel. Copy this file, and rewrite `MyFilter` and its functions.
//
//   cc -O2 -pthread -o runner runner.c -lm
//   filterduel audit --filter 'process(command: ["./runner"])'
//
// For C++, name it runner.cpp and build it with c++. An exception then becomes an error reply.

#if defined(__STRICT_ANSI__) && !defined(_POSIX_C_SOURCE)
#define _POSIX_C_SOURCE 200809L
#endif

#include <inttypes.h>
#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    const uint8_t *bytes;
    size_t length;
} Item;

// A function that fails returns NULL or false, and may first point this at the reason.
static const char *why;

// A keyed Bloom filter, which stands in for yours.
typedef struct {
    uint64_t key[2], hashes, bytes;
    uint8_t *table;
} MyFilter;

// Add "rate":0.0001 if it takes no rate and promises its own, "reproducible":false if the seed does
// not fix its randomness, and "documented":["fixed_hashing"] for the causes that its docs describe.
#define ABOUT "\"name\":\"keyed Bloom filter in C\""

// Set to 1 only what is true of your filter, and leave out the functions that you lack.
#define CAN_INSERT 1
#define CAN_REMOVE 0 // my_remove, which is declared as my_insert is
#define CAN_SAVE 1   // my_save and my_load
#define CAN_UNION 1
#define CAN_INTERSECT 1
#define CAN_COPY 1
#define CAN_CLEAR 1
#define CAN_COUNT 1
#define CAN_GROW 0      // the rate holds beyond the capacity
#define CAN_REFUSE 0    // its docs say that an insert within the capacity may be refused
#define CAN_THREADS 1   // several threads may insert at once
#define CAN_RAW_STATE 1 // my_save writes the library's own bytes, and my_load may be given any
#define CAN_ANY_SIZE 1  // my_new hands any capacity from 0 to 2^35 to the library as it is

static MyFilter *allocate(const void *key, uint64_t hashes, uint64_t bytes) {
    MyFilter *filter = (MyFilter *)calloc(1, sizeof *filter + bytes);
    if (!filter) {
        why = "there is no memory for the table";
        return NULL;
    }
    memcpy(filter->key, key, sizeof filter->key);
    filter->hashes = hashes;
    filter->bytes = bytes;
    filter->table = (uint8_t *)(filter + 1);
    return filter;
}

static void sip_round(uint64_t v[4]) {
    static const int turns[4] = {13, 16, 21, 17}, sources[4] = {1, 3, 3, 1};
    for (int step = 0; step < 4; step++) {
        uint64_t *a = &v[step % 2 * 2], *b = &v[sources[step]];
        *a += *b;
        *b = (*b << turns[step] | *b >> (64 - turns[step])) ^ *a;
        if (step % 3 == 0) *a = *a << 32 | *a >> 32;
    }
}

// SipHash-2-4.
static uint64_t keyed_hash(const uint64_t key[2], Item item) {
    uint64_t v[4] = {key[0] ^ 0x736f6d6570736575, key[1] ^ 0x646f72616e646f6d,
                     key[0] ^ 0x6c7967656e657261, key[1] ^ 0x7465646279746573};
    for (size_t at = 0; at <= item.length; at += 8) {
        uint64_t word = item.length - at < 8 ? (uint64_t)item.length << 56 : 0;
        for (size_t i = 0; i < 8 && at + i < item.length; i++)
            word |= (uint64_t)item.bytes[at + i] << 8 * i;
        v[3] ^= word;
        for (int i = 0; i < 2; i++) sip_round(v);
        v[0] ^= word;
    }
    v[2] ^= 0xff;
    for (int i = 0; i < 4; i++) sip_round(v);
    return v[0] ^ v[1] ^ v[2] ^ v[3];
}

// An item's positions are the SplitMix64 sequence that starts from its keyed hash.
static uint64_t next_bit(const MyFilter *filter, uint64_t *hash) {
    uint64_t word = *hash += 0x9e3779b97f4a7c15;
    word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9;
    word = (word ^ word >> 27) * 0x94d049bb133111eb;
    return (word ^ word >> 31) % (8 * filter->bytes);
}

// A filter with no my_insert gets all its items here. If the library says that the build failed,
// return NULL.
static MyFilter *my_new(uint64_t capacity, double rate, const uint8_t seed[16], const Item *items,
                        size_t count) {
    (void)items, (void)count;
    if (capacity == 0) {
        why = "the capacity must be at least 1";
        return NULL;
    }
    double bytes = ceil((double)capacity * -log2(rate) / log(2) / 8);
    return allocate(seed, (uint64_t)fmax(1, round(-log2(rate))), (uint64_t)bytes);
}

static void my_free(MyFilter *filter) { free(filter); }

// The table's size, or 0 if it is not known.
static uint64_t my_bits(MyFilter *filter) { return 8 * filter->bytes; }

static bool my_contains(MyFilter *filter, Item item) {
    uint64_t hash = keyed_hash(filter->key, item);
    for (uint64_t i = 0; i < filter->hashes; i++) {
        uint64_t bit = next_bit(filter, &hash);
        if (!(filter->table[bit / 8] >> bit % 8 & 1)) return false;
    }
    return true;
}

// Returns false only if the item was refused.
static bool my_insert(MyFilter *filter, Item item) {
    uint64_t hash = keyed_hash(filter->key, item);
    for (uint64_t i = 0; i < filter->hashes; i++) {
        uint64_t bit = next_bit(filter, &hash);
        __atomic_fetch_or(&filter->table[bit / 8], (uint8_t)(1 << bit % 8), __ATOMIC_RELAXED);
    }
    return true;
}

// Changes the first filter, as my_intersect does. Both were made with the same arguments.
static bool my_union(MyFilter *filter, MyFilter *other) {
    for (uint64_t i = 0; i < filter->bytes; i++) filter->table[i] |= other->table[i];
    return true;
}

static bool my_intersect(MyFilter *filter, MyFilter *other) {
    for (uint64_t i = 0; i < filter->bytes; i++) filter->table[i] &= other->table[i];
    return true;
}

static MyFilter *my_copy(MyFilter *filter) {
    MyFilter *copy = allocate(filter->key, filter->hashes, filter->bytes);
    if (copy) memcpy(copy->table, filter->table, filter->bytes);
    return copy;
}

static bool my_clear(MyFilter *filter) {
    memset(filter->table, 0, filter->bytes);
    return true;
}

// Exact, or an estimate.
static double my_count(MyFilter *filter) {
    double bits = (double)my_bits(filter), unset = bits;
    for (uint64_t i = 0; i < filter->bytes; i++) unset -= __builtin_popcount(filter->table[i]);
    return bits / (double)filter->hashes * log(bits / fmax(1, unset));
}

static bool my_save(MyFilter *filter, FILE *state) {
    uint64_t header[4] = {filter->key[0], filter->key[1], filter->hashes, filter->bytes};
    if (!fwrite(header, sizeof header, 1, state)) return false;
    return fwrite(filter->table, filter->bytes, 1, state);
}

// The state stays valid for as long as the filter lives.
static MyFilter *my_load(const uint8_t *state, size_t length) {
    uint64_t header[4] = {0};
    if (length > sizeof header) memcpy(header, state, sizeof header);
    if (header[2] == 0 || header[2] > 255 || header[3] != length - sizeof header) {
        why = "the header does not fit the table";
        return NULL;
    }
    MyFilter *filter = allocate(header, header[2], header[3]);
    if (filter) memcpy(filter->table, state + sizeof header, filter->bytes);
    return filter;
}

// The rest needs no change.

#ifdef __cplusplus
#include <new>
#include <stdexcept>
#endif

#define ERROR_SIZE 300

// A filter under its id, and the state that it was loaded from.
typedef struct Entry {
    uint64_t id;
    MyFilter *filter;
    uint8_t *state;
    struct Entry *next;
} Entry;

// The request in hand, and what must be freed after it.
typedef struct {
    char *line;
    Item *items;
    bool *answers;
    size_t count;
    uint8_t *state;
    MyFilter *made;
} Request;

static Entry *entries;
static FILE *replies;

static void *needed(void *memory) {
    if (!memory) {
        perror("runner");
        exit(1);
    }
    return memory;
}

// Makes the call, and writes down what it throws. What the library cannot have meant is a panic.
static bool attempt(bool (*call)(void *), void *argument, bool is_load, char error[ERROR_SIZE]) {
#ifdef __cplusplus
    try {
        return call(argument);
    } catch (const std::bad_alloc &thrown) {
        snprintf(error, ERROR_SIZE, "panic: %s", thrown.what());
    } catch (const std::exception &thrown) {
        // To read past the end of a state with `at` is a usual way to refuse it.
        bool is_panic = !is_load && strstr(thrown.what(), "_M_range_check");
        snprintf(error, ERROR_SIZE, "%s%s", is_panic ? "panic: " : "", thrown.what());
    } catch (const char *thrown) {
        snprintf(error, ERROR_SIZE, "%s", thrown);
    } catch (...) {
        snprintf(error, ERROR_SIZE, "it threw something that is no std::exception");
    }
    return false;
#else
    (void)is_load, (void)error;
    return call(argument);
#endif
}

// Requests are flat, and no value needs an escape. The name comes with its quotes and colon.
static char *field(const Request *request, const char *name) {
    char *found = strstr(request->line, name);
    if (!found) return request->line + strlen(request->line);
    found += strlen(name);
    return found + (*found == '"');
}

static uint64_t number(const Request *request, const char *name) {
    return strtoull(field(request, name), NULL, 10);
}

static bool is(const Request *request, const char *op) {
    const char *value = field(request, "\"op\":");
    return strncmp(value, op, strlen(op)) == 0 && value[strlen(op)] == '"';
}

static void unhex(const char *digits, size_t length, uint8_t *bytes) {
    for (size_t i = 0; i < length; i++, digits += 2) {
        int high = (digits[0] & 15) + 9 * (digits[0] >> 6);
        bytes[i] = (uint8_t)(high << 4 | ((digits[1] & 15) + 9 * (digits[1] >> 6)));
    }
}

// One allocation holds the items, their answers and their bytes. A zero byte follows each item.
static void read_items(Request *request) {
    const char *at = field(request, "\"items\":"), *end = at + strcspn(at, "]");
    size_t quotes = 0;
    for (const char *letter = at; letter < end; letter++) quotes += *letter == '"';
    size_t count = request->count = quotes / 2;
    size_t size = count * (sizeof(Item) + sizeof(bool)) + (size_t)(end - at) / 2 + 1;
    request->items = (Item *)needed(calloc(1, size));
    request->answers = (bool *)(request->items + count);
    uint8_t *bytes = (uint8_t *)(request->answers + count);
    for (size_t i = 0; i < count; i++) {
        const char *digits = strchr(at, '"') + 1;
        at = strchr(digits, '"') + 1;
        Item item = {bytes, (size_t)(at - 1 - digits) / 2};
        unhex(digits, item.length, bytes);
        request->items[i] = item;
        bytes += item.length + 1;
    }
}

static Entry **place_of(uint64_t id) {
    Entry **place = &entries;
    while (*place && (*place)->id != id) place = &(*place)->next;
    return place;
}

static MyFilter *named(const Request *request, const char *name) {
    Entry *entry = *place_of(number(request, name));
    if (!entry) why = "no such filter";
    return entry ? entry->filter : NULL;
}

// Files the filter that the request made, if it made one.
static bool keep(Request *request) {
    if (!request->made) return false;
    Entry entry = {number(request, "\"id\":"), request->made, request->state, entries};
    entries = (Entry *)needed(malloc(sizeof entry));
    *entries = entry;
    request->made = NULL;
    request->state = NULL;
    return true;
}

static bool reply_empty(bool succeeded) {
    if (succeeded) fputs("{}", replies);
    return succeeded;
}

static bool reply_answers(const Request *request) {
    fputs("{\"answers\":[", replies);
    for (size_t i = 0; i < request->count; i++) {
        if (i > 0) putc(',', replies);
        putc(request->answers[i] ? '1' : '0', replies);
    }
    fputs("]}", replies);
    return true;
}

static bool each(Request *request, MyFilter *filter, bool (*call)(MyFilter *, Item)) {
    for (size_t i = 0; i < request->count; i++)
        request->answers[i] = call(filter, request->items[i]);
    return true;
}

static bool hello(void) {
    const char *can[] = {
        CAN_INSERT ? "insert" : NULL,     CAN_REMOVE ? "remove" : NULL,
        CAN_SAVE ? "save" : NULL,         CAN_UNION ? "union" : NULL,
        CAN_COPY ? "copy" : NULL,         CAN_INTERSECT ? "intersect" : NULL,
        CAN_CLEAR ? "clear" : NULL,       CAN_COUNT ? "count" : NULL,
        CAN_GROW ? "grow" : NULL,         CAN_REFUSE ? "refuse" : NULL,
        CAN_THREADS ? "threads" : NULL,   CAN_RAW_STATE ? "raw_state" : NULL,
        CAN_ANY_SIZE ? "any_size" : NULL,
    };
    fprintf(replies, "{%s,\"can\":[", ABOUT);
    for (size_t i = 0, listed = 0; i < sizeof can / sizeof *can; i++)
        if (can[i]) fprintf(replies, "%s\"%s\"", listed++ ? "," : "", can[i]);
    fputs("]}", replies);
    return true;
}

static bool build(Request *request) {
    uint8_t seed[16];
    unhex(field(request, "\"seed\":"), sizeof seed, seed);
    double rate = strtod(field(request, "\"fpr\":"), NULL);
    size_t count = CAN_INSERT ? 0 : request->count;
    request->made = my_new(number(request, "\"n\":"), rate, seed, request->items, count);
    if (!request->made) return false;
#if CAN_INSERT
    each(request, request->made, my_insert);
#endif
    uint64_t bits = my_bits(request->made);
    fputs("{\"refused\":[", replies);
    for (size_t i = count, listed = 0; i < request->count; i++)
        if (!request->answers[i]) fprintf(replies, "%s%zu", listed++ ? "," : "", i);
    fputs("]", replies);
    if (bits) fprintf(replies, ",\"bits\":%" PRIu64, bits);
    fputs("}", replies);
    return keep(request);
}

#if CAN_INSERT && CAN_THREADS
// One thread's part of an insert.
typedef struct {
    Request part;
    MyFilter *filter;
    pthread_t thread;
    size_t *awaited;
    bool succeeded;
    char error[ERROR_SIZE];
} Share;

static bool insert_share(void *argument) {
    Share *share = (Share *)argument;
    return each(&share->part, share->filter, my_insert);
}

static void *work(void *argument) {
    Share *share = (Share *)argument;
    // The threads start together. One that slept might wake only when the others had finished.
    __atomic_fetch_sub(share->awaited, 1, __ATOMIC_RELAXED);
    while (__atomic_load_n(share->awaited, __ATOMIC_RELAXED)) sched_yield();
    share->succeeded = attempt(insert_share, share, false, share->error);
    return NULL;
}

static bool insert_from_threads(Request *request, MyFilter *filter, size_t threads) {
    static char error[ERROR_SIZE];
    Share *shares = (Share *)needed(calloc(threads, sizeof *shares));
    size_t awaited = threads;
    for (size_t i = 0; i < threads; i++) {
        size_t start = request->count * i / threads;
        shares[i].part.items = request->items + start;
        shares[i].part.answers = request->answers + start;
        shares[i].part.count = request->count * (i + 1) / threads - start;
        shares[i].filter = filter;
        shares[i].awaited = &awaited;
        if (pthread_create(&shares[i].thread, NULL, work, &shares[i])) needed(NULL);
    }
    for (size_t i = 0; i < threads; i++) pthread_join(shares[i].thread, NULL);
    bool succeeded = true;
    for (size_t i = 0; i < threads && succeeded; i++)
        if (!(succeeded = shares[i].succeeded)) why = strcpy(error, shares[i].error);
    free(shares);
    return succeeded;
}
#endif

#if CAN_SAVE
static bool save(MyFilter *filter) {
    // A file of its own lets a library seek in it, or write to its descriptor.
    static FILE *state;
    if (state) fclose(state);
    state = (FILE *)needed(tmpfile());
    if (!my_save(filter, state) || fflush(state)) return false;
    rewind(state);
    fputs("{\"state\":\"", replies);
    for (int byte; (byte = getc(state)) != EOF;) {
        putc("0123456789abcdef"[byte >> 4], replies);
        putc("0123456789abcdef"[byte & 15], replies);
    }
    fputs("\"}", replies);
    return true;
}

static bool load(Request *request) {
    const char *digits = field(request, "\"state\":");
    size_t length = strcspn(digits, "\"") / 2;
    // With no room to spare, so that -fsanitize=address sees a read past its end.
    request->state = (uint8_t *)needed(malloc(length ? length : 1));
    unhex(digits, length, request->state);
    request->made = my_load(request->state, length);
    return keep(request);
}
#endif

static bool drop(const Request *request) {
    Entry **place = place_of(number(request, "\"id\":")), entry = **place;
    free(*place);
    *place = entry.next;
    my_free(entry.filter);
    free(entry.state);
    return true;
}

// Writes the reply, or else nothing and returns false.
static bool answer(void *argument) {
    Request *request = (Request *)argument;
    if (is(request, "hello")) return hello();
    if (is(request, "build")) return build(request);
#if CAN_SAVE
    if (is(request, "load")) return reply_empty(load(request));
#endif
    MyFilter *filter = named(request, is(request, "copy") ? "\"from\":" : "\"id\":");
    if (!filter) return false;
    if (is(request, "query")) return each(request, filter, my_contains) && reply_answers(request);
    if (is(request, "drop")) return reply_empty(drop(request));
#if CAN_INSERT && CAN_THREADS
    size_t threads = (size_t)number(request, "\"threads\":");
    if (threads) return insert_from_threads(request, filter, threads) && reply_answers(request);
#endif
#if CAN_INSERT
    if (is(request, "insert")) return each(request, filter, my_insert) && reply_answers(request);
#endif
#if CAN_REMOVE
    if (is(request, "remove")) return each(request, filter, my_remove) && reply_answers(request);
#endif
#if CAN_SAVE
    if (is(request, "save")) return save(filter);
#endif
#if CAN_UNION
    if (is(request, "union")) {
        MyFilter *other = named(request, "\"other\":");
        return reply_empty(other && my_union(filter, other));
    }
#endif
#if CAN_INTERSECT
    if (is(request, "intersect")) {
        MyFilter *other = named(request, "\"other\":");
        return reply_empty(other && my_intersect(filter, other));
    }
#endif
#if CAN_COPY
    if (is(request, "copy")) {
        request->made = my_copy(filter);
        return reply_empty(keep(request));
    }
#endif
#if CAN_CLEAR
    if (is(request, "clear")) return reply_empty(my_clear(filter));
#endif
#if CAN_COUNT
    // JSON has no infinity and no NaN, which some estimates give.
    if (is(request, "count")) {
        double count = my_count(filter);
        fprintf(replies, "{\"count\":%.17g}", fabs(count) < 1e308 ? count : 1e308);
        return true;
    }
#endif
    why = "unknown op";
    return false;
}

static void reply_error(const char *error) {
    fputs("{\"error\":\"", replies);
    for (; *error; error++) putc(*error < ' ' || strchr("\"\\", *error) ? ' ' : *error, replies);
    fputs("\"}", replies);
}

// Answers requests until the input ends.
int main(void) {
    // Whatever the library prints must not be taken for a reply.
    replies = (FILE *)needed(fdopen(dup(STDOUT_FILENO), "w"));
    dup2(STDERR_FILENO, STDOUT_FILENO);
    char *line = NULL;
    size_t room = 0;
    while (getline(&line, &room, stdin) > 0) {
        Request request = {line, NULL, NULL, 0, NULL, NULL};
        char error[ERROR_SIZE] = "";
        why = NULL;
        read_items(&request);
        if (!attempt(answer, &request, is(&request, "load"), error))
            reply_error(*error ? error : why && *why ? why : "the library reported a failure");
        putc('\n', replies);
        fflush(replies);
        if (request.made) my_free(request.made);
        free(request.state);
        free(request.items);
    }
    free(line);
    return 0;
}

#include <stdarg.h>

BEGIN_DECLS

LIB_API int count(const char *text LIB_UNUSED) LIB_NONNULL(1);
static LIB_INLINE size_t width(va_list rest) { return va_arg(rest, unsigned long); }

#define TWICE(x) /* once */ (x) + /* and again */ (x)

enum level : unsigned char {
    LOW,
#ifdef WIDE
    MIDDLE,
#endif
    HIGH
};

static const char *names[] = {
    "plain",
#if HAS_COLOR
    "red" SUFFIX(1),
#endif
};

[[nodiscard]] constexpr int LIMIT = 1'000;
_Thread_local _BitInt(12) small;
typeof(small) other = 0b101;

int sum(struct list *items, int wide) {
    int total = 0;
    for_each(item, items) {
        total += item->size;
    }
#ifdef WIDE
    if (wide && total > LIMIT) {
#else
    if (total > LIMIT) {
#endif
        return -1;
    }
    switch (total) {
    case 1 ... 9:
        return nullptr == items;
    }
    return total;
}

struct stats {
    shared unsigned long hits;
    shared size_t misses;
};
static rarely_used always_inline int twice(int n) { return 2 * n; }
typedef size_t __attribute__((may_alias)) word;
const int fast = 1, __attribute__((unused)) slow = 2;
LIB_API const Entry *(*find_hook)(const LIST_OF(Entry) *all) LIB_WEAK;

#if defined __ONE && defined __TWO
#endif

void tick(int idle) {
    every_ms(100) flush(idle ? CLOCK() : 0);
    if unlikely(idle) return;
}

LIB_POP_WARNINGS
LIB_PRAGMA("pop")
END_DECLS

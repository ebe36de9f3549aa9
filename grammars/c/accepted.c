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

END_DECLS

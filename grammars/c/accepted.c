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

LIB_UNUSED(static int spare(int count, char *name));
LIB_UNUSED(static struct span widen(struct span in)) {
  return in;
}
typedef BOOL (LIB_CALL *on_close)(HANDLE pipe);
typedef ULONG LIB_CALL ON_WAKE(HANDLE pipe);
LIB_EXPORT(void) lib_open(struct pipe *pipe);
LIB_EXPORT(Status)
lib_close(Pipe *pipe);
LIB_OLD TABLE *TABLE_NEW(void);
static void lib_cdecl report(const char *text);
int lib_print(const char *form, ...) lib_like_printf(1, 2);
DECLARE_codec(Pipe, PIPE)
DECLARE_codec(Span, SPAN)
static int codecs;

struct request {
  REQUEST_FIELDS
  STREAM_FIELDS
};

enum sort {
  SORT_NONE,
  SORT_OLD LIB_GONE(2) = 1,
#define X(name) SORT_##name,
  SORT_MAP(X)
#undef X
  SORT_PRIVATE
  SORT_MOST
};

#define FIELDS int first; /* The oldest. */\
  int last;
#define XX(name) case name: break;

static const int steps[][2] = {
#if FINE
  {1, 2}, {3, 4}
#else
  {1, 4}
#endif
};

int retry(int fd, int mode) {
  __declspec(align(8)) char room[8];
  char **low = *(char *__ptr32 *__ptr32 *)room;
  VERBOSE(size_t tries = 0);
  char *name = next_argument(char *);
  LOCK_VARIABLES
  lock(&room);
  int width =
#if WIDE
    WIDE_STEP
#else
    NARROW_STEP
#endif
    ;
  switch (mode) {
    XX(OPEN)
    XX(CLOSE)
  }
  do
    fd = again(fd);
#if BUSY_TOO
  while (fd == BUSY || fd == AGAIN);
#else
  while (fd == AGAIN);
#endif
  do
#if BATCH
    fd = send_all(fd);
#else
    fd = send_one(fd);
#endif
  while (fd < 0);
  TREE_EACH(node, root_of(fd), next) {
    visit(node);
  }
#if FALLBACK
  if (fd) slow:
#endif
  {
    fd = mode ? fd :
#if WIDE
      2;
#else
      1;
#endif
  }
#if FAST
  if (fd) goto skip;
skip:
#endif
  fd = 0;
end:
}

LIB_POP_WARNINGS
LIB_PRAGMA("pop")
END_DECLS

#include <stdio.h>

#define LIMIT 10
#define ROOM(c) ((c)->size / (c)->count)

/* Holds animals. */
typedef struct cage {
    int size, count;
    enum { PLANTS, MEAT } diet;
} cage_t;

static int report(const cage_t *cages, int n);

static int report(const cage_t *cages, int n) {
    int total = 0;
    for (int i = 0; i < n; i++) {
        total += cages[i].size;
    }
#ifdef LOUD
    for (int i = 0; i < n; i++) {
        printf("%d m²%c", ROOM(&cages[i]), '\n');
    }
#endif
    return total;
}

int main(void) {
    struct cage one = {.size = 4, .diet = MEAT};
    return report(&one, 1) < LIMIT;
}

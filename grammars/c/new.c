#include <stdio.h>

#define LIMIT 10
#define ROOM(c) ((c)->area / (c)->count)

/* Holds animals. */
typedef struct cage {
    int area, count;
    enum { PLANTS, MEAT } diet;
} cage_t;

static int survey(const cage_t *cages, int n);

static int survey(const cage_t *cages, int n) {
    int total = 0;
    for (int k = 0; k < n; k++) {
        total += cages[k].area;
    }
#ifdef LOUD
    for (int i = 0; i < n; i++) {
        printf("%d m²%c", ROOM(&cages[i]), '\n');
    }
#endif
    return total;
}

int main(void) {
    struct cage one = {.area = 4, .diet = MEAT};
    return survey(&one, 1) < LIMIT;
}

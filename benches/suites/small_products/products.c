/* The work and output of products.darn. */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

typedef struct { double at[4][4]; } Matrix;

static inline Matrix product(const Matrix *a, const Matrix *b) {
    Matrix result;
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++) {
            double sum = 0;
            for (int k = 0; k < 4; k++) sum += a->at[i][k] * b->at[k][j];
            result.at[i][j] = sum;
        }
    return result;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec * 1e-9;
}

/* Not inlined, so that the loop before it cannot be moved past the clock. */
static __attribute__((noinline)) void report(const char *name, double start, Matrix m) {
    double seconds = now() - start, weighted = 0;
    for (int i = 0; i < 16; i++) weighted += m.at[i / 4][i % 4] * (i + 1);
    printf("%s %.9f %.17g\n", name, seconds, weighted);
}

int main(int count, char **words) {
    double c = cos(count > 1 ? atof(words[1]) : 0.001), s = sqrt(1 - c * c);
    Matrix first = {{{c, -s, 0, 0}, {s, c, 0, 0}, {0, 0, c, s}, {0, 0, -s, c}}};
    Matrix second = {{{1, 0, 0, 0}, {0, c, -s, 0}, {0, s, c, 0}, {0, 0, 0, 1}}};
    Matrix turn = product(&first, &second);

    double start = now();
    Matrix pose = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}};
    for (int i = 0; i < 1000000; i++) pose = product(&pose, &turn);
    report("chained", start, pose);

    start = now();
    Matrix total = {0};
    for (int i = 0; i < 1000000; i++) {
        Matrix moved;
        for (int j = 0; j < 4; j++)
            for (int k = 0; k < 4; k++) moved.at[j][k] = pose.at[j][k] + i * 1e-6;
        Matrix next = product(&moved, &turn);
        for (int j = 0; j < 4; j++)
            for (int k = 0; k < 4; k++) total.at[j][k] += next.at[j][k];
    }
    report("independent", start, total);
}

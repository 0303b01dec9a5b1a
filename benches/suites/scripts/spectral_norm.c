/* The work and output of spectral_norm.jme. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIZE = 1000 };

static double entry(long i, long j) { return 1 / ((i + j) * (i + j + 1) / 2.0 + i + 1); }

int main(int count, char **arguments) {
    if (count != 2) return 2;
    long repeats = atol(arguments[1]);
    double u[SIZE], v[SIZE], w[SIZE], norm = 0;
    for (long i = 0; i < SIZE; i++) u[i] = 1;
    for (long iteration = 0; iteration < repeats; iteration++) {
        for (long i = 0; i < SIZE; i++) {
            double total = 0;
            for (long j = 0; j < SIZE; j++) total += entry(i, j) * u[j];
            v[i] = total;
        }
        for (long i = 0; i < SIZE; i++) {
            double total = 0;
            for (long j = 0; j < SIZE; j++) total += entry(j, i) * v[j];
            w[i] = total;
        }
        double squares = 0;
        for (long i = 0; i < SIZE; i++) squares += w[i] * w[i];
        norm = sqrt(squares);
        for (long i = 0; i < SIZE; i++) u[i] = w[i] / norm;
    }
    printf("answer %.17g\n", sqrt(norm));
}

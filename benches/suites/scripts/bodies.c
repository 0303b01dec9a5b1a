/* The work and output of bodies.jme. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIZE = 5 };

int main(int count, char **arguments) {
    if (count != 2) return 2;
    long steps = atol(arguments[1]);
    double x[SIZE] = {0}, y[SIZE] = {0}, z[SIZE] = {0};
    double vx[SIZE] = {0}, vy[SIZE] = {0}, vz[SIZE] = {0};
    double mass[SIZE] = {1, 0.00001, 0.00001, 0.00001, 0.00001};
    for (int i = 1; i < SIZE; i++) { x[i] = 1 << i; z[i] = i / 50.0; vy[i] = 1 / sqrt(x[i]); }
    for (long step = 0; step < steps; step++) {
        for (int i = 0; i < SIZE; i++) {
            for (int j = i + 1; j < SIZE; j++) {
                double dx = x[i] - x[j], dy = y[i] - y[j], dz = z[i] - z[j];
                double square = dx * dx + dy * dy + dz * dz;
                double pull = 0.001 / (square * sqrt(square));
                double on_i = mass[j] * pull, on_j = mass[i] * pull;
                vx[i] -= dx * on_i; vy[i] -= dy * on_i; vz[i] -= dz * on_i;
                vx[j] += dx * on_j; vy[j] += dy * on_j; vz[j] += dz * on_j;
            }
        }
        for (int i = 0; i < SIZE; i++) {
            x[i] += 0.001 * vx[i]; y[i] += 0.001 * vy[i]; z[i] += 0.001 * vz[i];
        }
    }
    double energy = 0;
    for (int i = 0; i < SIZE; i++)
        energy += mass[i] * (vx[i] * vx[i] + vy[i] * vy[i] + vz[i] * vz[i]) / 2;
    printf("answer %.17g\n", energy);
}

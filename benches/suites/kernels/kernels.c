/* The kernels of kernels.darn, line for line. */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>

#define KERNEL static __attribute__((noinline)) void

/* Aligned, and in huge pages where the system gives them, as Quintet's matrices are. */
static void *allocate(size_t bytes) {
    size_t page = 2 << 20, rounded = (bytes + page) / page * page;
    static size_t stagger;
    char *block = aligned_alloc(page, rounded + page);
    madvise(block, rounded + page, MADV_HUGEPAGE);
    return block + (stagger += 64 * 17);
}

static void *filled(int height, int width, int step) {
    double (*m)[width] = allocate(sizeof(double[height][width]));
    for (int i = 0; i < height; i++)
        for (int j = 0; j < width; j++)
            m[i][j] = ((i * step + j * 7 + i * j) % 101) / 101.0;
    return m;
}

static void *dominant(int n) {
    double (*m)[n] = allocate(sizeof(double[n][n]));
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) m[i][j] = ((i + j + i * j) % 101) / 101.0;
        m[i][i] = n;
    }
    return m;
}

static void *line(int n, int step) {
    double *v = allocate(sizeof(double[n]));
    for (int i = 0; i < n; i++) v[i] = ((i * step) % 101) / 101.0;
    return v;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec * 1e-9;
}

#define REPORT(call, type, result, count) do { \
    double start = now(); \
    call; \
    double seconds = now() - start, weighted = 0; \
    for (int i = 0; i < (count); i++) weighted += (double) ((type *) (result))[i] * (i % 7 + 1); \
    printf("seconds %.9f\nanswer %.17g\n", seconds, weighted); \
} while (0)

KERNEL gemm(int ni, int nj, int nk, double alpha, double beta, double c[restrict ni][nj],
            double a[restrict ni][nk], double b[restrict nk][nj]) {
    for (int i = 0; i < ni; i++)
        for (int j = 0; j < nj; j++) {
            c[i][j] *= beta;
            for (int k = 0; k < nk; k++) c[i][j] += alpha * a[i][k] * b[k][j];
        }
}

KERNEL two_mm(int ni, int nj, int nk, int nl, double alpha, double beta, double t[restrict ni][nj],
              double a[restrict ni][nk], double b[restrict nk][nj], double c[restrict nj][nl],
              double d[restrict ni][nl]) {
    for (int i = 0; i < ni; i++)
        for (int j = 0; j < nj; j++) {
            t[i][j] = 0;
            for (int k = 0; k < nk; k++) t[i][j] += alpha * a[i][k] * b[k][j];
        }
    for (int i = 0; i < ni; i++)
        for (int j = 0; j < nl; j++) {
            d[i][j] *= beta;
            for (int k = 0; k < nj; k++) d[i][j] += t[i][k] * c[k][j];
        }
}

KERNEL atax(int m, int n, double a[restrict m][n], double *restrict x, double *restrict y,
            double *restrict t) {
    for (int i = 0; i < n; i++) y[i] = 0;
    for (int i = 0; i < m; i++) {
        t[i] = 0;
        for (int j = 0; j < n; j++) t[i] = t[i] + a[i][j] * x[j];
        for (int j = 0; j < n; j++) y[j] = y[j] + a[i][j] * t[i];
    }
}

KERNEL mvt(int n, double *restrict x1, double *restrict x2, double *restrict y1,
           double *restrict y2, double a[restrict n][n]) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) x1[i] = x1[i] + a[i][j] * y1[j];
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) x2[i] = x2[i] + a[j][i] * y2[j];
    for (int i = 0; i < n; i++) x1[i] += x2[i];
}

KERNEL syrk(int n, int m, double alpha, double beta, double c[restrict n][n],
            double a[restrict n][m]) {
    for (int i = 0; i < n; i++) {
        for (int j = 0; j <= i; j++) c[i][j] *= beta;
        for (int k = 0; k < m; k++)
            for (int j = 0; j <= i; j++) c[i][j] += alpha * a[i][k] * a[j][k];
    }
}

KERNEL trmm(int m, int n, double alpha, double a[restrict m][m], double b[restrict m][n]) {
    for (int i = 0; i < m; i++)
        for (int j = 0; j < n; j++) {
            for (int k = i + 1; k < m; k++) b[i][j] += a[k][i] * b[k][j];
            b[i][j] = alpha * b[i][j];
        }
}

KERNEL covariances(int m, int n, double data[restrict n][m], double cov[restrict m][m],
                   double *restrict means) {
    for (int j = 0; j < m; j++) {
        means[j] = 0;
        for (int i = 0; i < n; i++) means[j] += data[i][j];
        means[j] /= n;
    }
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++) data[i][j] -= means[j];
    for (int i = 0; i < m; i++)
        for (int j = i; j < m; j++) {
            cov[i][j] = 0;
            for (int k = 0; k < n; k++) cov[i][j] += data[k][i] * data[k][j];
            cov[i][j] /= n - 1;
            cov[j][i] = cov[i][j];
        }
}

KERNEL lu_in_place(int n, double a[restrict n][n]) {
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < i; j++) {
            for (int k = 0; k < j; k++) a[i][j] -= a[i][k] * a[k][j];
            a[i][j] /= a[j][j];
        }
        for (int j = i; j < n; j++)
            for (int k = 0; k < i; k++) a[i][j] -= a[i][k] * a[k][j];
    }
}

KERNEL cholesky_in_place(int n, double a[restrict n][n]) {
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < i; j++) {
            for (int k = 0; k < j; k++) a[i][j] -= a[i][k] * a[j][k];
            a[i][j] /= a[j][j];
        }
        for (int k = 0; k < i; k++) a[i][i] -= a[i][k] * a[i][k];
        a[i][i] = sqrt(a[i][i]);
    }
}

KERNEL jacobi_2d(int steps, int n, double a[restrict n][n], double b[restrict n][n]) {
    for (int t = 0; t < steps; t++) {
        for (int i = 1; i < n - 1; i++)
            for (int j = 1; j < n - 1; j++)
                b[i][j] = 0.2 * (a[i][j] + a[i][j - 1] + a[i][j + 1] + a[i + 1][j] + a[i - 1][j]);
        for (int i = 1; i < n - 1; i++)
            for (int j = 1; j < n - 1; j++)
                a[i][j] = 0.2 * (b[i][j] + b[i][j - 1] + b[i][j + 1] + b[i + 1][j] + b[i - 1][j]);
    }
}

KERNEL heat_3d(int steps, int n, double a[restrict n][n][n], double b[restrict n][n][n]) {
    for (int t = 0; t < steps; t++) {
        for (int i = 1; i < n - 1; i++)
            for (int j = 1; j < n - 1; j++)
                for (int k = 1; k < n - 1; k++)
                    b[i][j][k] = 0.125 * (a[i + 1][j][k] - 2.0 * a[i][j][k] + a[i - 1][j][k])
                        + 0.125 * (a[i][j + 1][k] - 2.0 * a[i][j][k] + a[i][j - 1][k])
                        + 0.125 * (a[i][j][k + 1] - 2.0 * a[i][j][k] + a[i][j][k - 1])
                        + a[i][j][k];
        for (int i = 1; i < n - 1; i++)
            for (int j = 1; j < n - 1; j++)
                for (int k = 1; k < n - 1; k++)
                    a[i][j][k] = 0.125 * (b[i + 1][j][k] - 2.0 * b[i][j][k] + b[i - 1][j][k])
                        + 0.125 * (b[i][j + 1][k] - 2.0 * b[i][j][k] + b[i][j - 1][k])
                        + 0.125 * (b[i][j][k + 1] - 2.0 * b[i][j][k] + b[i][j][k - 1])
                        + b[i][j][k];
    }
}

static int min(int a, int b) { return b < a ? b : a; }

KERNEL floyd_warshall(int n, int path[restrict n][n]) {
    for (int k = 0; k < n; k++)
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++) path[i][j] = min(path[i][j], path[i][k] + path[k][j]);
}

static void *roads(int n) {
    int (*path)[n] = allocate(sizeof(int[n][n]));
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            path[i][j] = i * j % 7 + 1;
            if ((i + j) % 13 == 0 || (i + j) % 7 == 0 || (i + j) % 11 == 0) path[i][j] = 999;
        }
    return path;
}

int main(int count, char **words) {
    const char *name = words[1];
    int s[4] = {0};
    for (int i = 2; i < count && i < 6; i++) s[i - 2] = atoi(words[i]);
    if (!strcmp(name, "gemm")) {
        void *c = filled(s[0], s[1], 1), *a = filled(s[0], s[2], 2), *b = filled(s[2], s[1], 3);
        REPORT(gemm(s[0], s[1], s[2], 1.5, 1.2, c, a, b), double, c, s[0] * s[1]);
    } else if (!strcmp(name, "2mm")) {
        void *t = filled(s[0], s[1], 1), *a = filled(s[0], s[2], 2), *b = filled(s[2], s[1], 3);
        void *c = filled(s[1], s[3], 4), *d = filled(s[0], s[3], 5);
        REPORT(two_mm(s[0], s[1], s[2], s[3], 1.5, 1.2, t, a, b, c, d), double, d, s[0] * s[3]);
    } else if (!strcmp(name, "atax")) {
        void *a = filled(s[0], s[1], 1), *x = line(s[1], 2), *y = line(s[1], 3), *t = line(s[0], 4);
        REPORT(atax(s[0], s[1], a, x, y, t), double, y, s[1]);
    } else if (!strcmp(name, "mvt")) {
        void *x1 = line(s[0], 1), *x2 = line(s[0], 2), *y1 = line(s[0], 3), *y2 = line(s[0], 4);
        void *a = filled(s[0], s[0], 5);
        REPORT(mvt(s[0], x1, x2, y1, y2, a), double, x1, s[0]);
    } else if (!strcmp(name, "syrk")) {
        void *c = filled(s[0], s[0], 1), *a = filled(s[0], s[1], 2);
        REPORT(syrk(s[0], s[1], 1.5, 1.2, c, a), double, c, s[0] * s[0]);
    } else if (!strcmp(name, "trmm")) {
        void *a = filled(s[0], s[0], 1), *b = filled(s[0], s[1], 2);
        REPORT(trmm(s[0], s[1], 1.5, a, b), double, b, s[0] * s[1]);
    } else if (!strcmp(name, "covariance")) {
        void *data = filled(s[1], s[0], 1), *cov = filled(s[0], s[0], 2), *means = line(s[0], 3);
        REPORT(covariances(s[0], s[1], data, cov, means), double, cov, s[0] * s[0]);
    } else if (!strcmp(name, "lu")) {
        void *a = dominant(s[0]);
        REPORT(lu_in_place(s[0], a), double, a, s[0] * s[0]);
    } else if (!strcmp(name, "cholesky")) {
        void *a = dominant(s[0]);
        REPORT(cholesky_in_place(s[0], a), double, a, s[0] * s[0]);
    } else if (!strcmp(name, "jacobi-2d")) {
        void *a = filled(s[1], s[1], 1), *b = filled(s[1], s[1], 2);
        REPORT(jacobi_2d(s[0], s[1], a, b), double, a, s[1] * s[1]);
    } else if (!strcmp(name, "heat-3d")) {
        void *a = filled(s[1], s[1] * s[1], 1), *b = filled(s[1], s[1] * s[1], 2);
        REPORT(heat_3d(s[0], s[1], a, b), double, a, s[1] * s[1] * s[1]);
    } else if (!strcmp(name, "floyd-warshall")) {
        void *path = roads(s[0]);
        REPORT(floyd_warshall(s[0], path), int, path, s[0] * s[0]);
    } else {
        return 2;
    }
}

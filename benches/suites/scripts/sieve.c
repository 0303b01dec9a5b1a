/* The work and output of sieve.mpl. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static long primes_below(long limit) {
    // The array grows, as the script's does.
    bool *prime = NULL;
    long capacity = 0, found = 0;
    for (long i = 0; i < limit; i++) {
        if (i == capacity) {
            capacity = capacity ? 2 * capacity : 8;
            if (!(prime = realloc(prime, capacity))) abort();
        }
        prime[i] = i > 1;
    }
    for (long i = 0; i < limit; i++) {
        if (prime[i]) {
            found++;
            for (long j = i * i; j < limit; j += i) prime[j] = false;
        }
    }
    free(prime);
    return found;
}

int main(int count, char **arguments) {
    if (count != 2) return 2;
    long repeats = atol(arguments[1]), total = 0;
    for (long iteration = 0; iteration < repeats; iteration++) total += primes_below(1000000 + iteration);
    printf("answer %ld\n", total);
}

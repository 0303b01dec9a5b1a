// Counts the primes below about a million, by Eratosthenes' sieve.
fun primes_below(limit) {
    prime = [];
    for i = 0; i < limit; i++ { prime[] = i > 1; }
    found = 0;
    for i = 0; i < limit; i++ {
        if prime[i] {
            found++;
            for j = i * i; j < limit; j += i { prime[j] = False; }
        }
    }
    return found;
}

// The limit changes so that no iteration can reuse another's result.
total = 0;
for iteration in range(0, int(args()[0])) { total += primes_below(1000000 + iteration); }
print("answer", total);

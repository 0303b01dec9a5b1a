// Counts words drawn from 20,000 in a dictionary.
words = [];
for i in range(0, 20000) { words[] = "word" + str(i * 7919); }

repeats = int(args()[0]);
counts = {};
state = 1;
for iteration = 0; iteration < repeats; iteration++ {
    state = state * 48271 % 2147483647;
    word = words[state % 20000];
    if has(counts, word) { counts[word] += 1; } else { counts[word] = 1; }
}

squares = 0;
for count in values(counts) { squares += count * count; }
print("answer", len(counts), squares);

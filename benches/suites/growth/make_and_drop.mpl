// Makes and drops small tables and dictionaries, and prints the peak memory.
tuple Entry{label, amount};
size = int(args()[0]);
total = 0;
for iteration = 0; iteration < size; iteration++ {
    entries = Entry[];
    for i = 0; i < 4; i++ { entries[] = Entry{"entry number " + str(iteration + i), i}; }
    index = {"amounts": [iteration, 1], iteration: {"label": entries[3]$label}};
    total += entries[len(index) - 1]$amount;
}
print("answer", total);

// A peak that the parent measured would include the parent's own memory from before the exec.
for line in read_lines("/proc/self/status") {
    if starts_with(line, "VmHWM:") { print("kilobytes", trim(replace(line[6:], "kB", ""))); }
}

{
    int idle = 0 buteverytime (idle + noisy()) { };
    int unrelated = 1;
    unrelated++;
}
int noisy() { print("?", end: ""); return 0; }
print(); //> ???
// Nothing in the loop writes what the condition reads, and yet it comes to hold.
double start = clock();
int late = 0 buteverytime (not late and clock() > start + 0.01) { late = 1; };
int spin;
while (not late) spin = 0;
print("woke"); //> woke

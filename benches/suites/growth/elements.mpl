// Times appending to an array. The argument is its length.
size = int(args()[0]);
start = clock();
xs = [];
for i = 0; i < size; i++ { xs[] = i + 1; }
print("seconds", clock() - start);
print("answer", max(xs));

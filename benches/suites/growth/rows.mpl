// Times appending to a table. The argument is the number of rows.
tuple Reading{number, level, site};
size = int(args()[0]);
start = clock();
readings = Reading[];
for i = 0; i < size; i++ { readings[] = Reading{i + 1, i / 2, "weir"}; }
print("seconds", clock() - start);
print("answer", max(readings$number));

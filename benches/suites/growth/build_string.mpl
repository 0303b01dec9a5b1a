// Times building a string a character at a time. The argument is its length.
size = int(args()[0]);
start = clock();
text = "";
for i = 0; i < size; i++ { text += "x"; }
print("seconds", clock() - start);
print("answer", len(text));

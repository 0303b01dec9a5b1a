// Times indexing each character of a string. The arguments are its length and a piece to repeat.
size = int(args()[0]);
piece = args()[1];
text = "";
for i = 0; i < size; i += len(piece) { text += piece; }

start = clock();
found = 0;
for i = 0; i < len(text); i++ { if text[i] == "a" { found++; } }
print("seconds", clock() - start);
print("answer", found * len(piece));

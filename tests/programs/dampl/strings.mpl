text = "żółw";
print(len(text), text[1], text[1:3], text[2:], text[0] == "ż"); //> 4 ó ół łw True
saved = text;
backwards = "";
for i = len(text) - 1; i >= 0; i-- { backwards += text[i]; }
text += "!";
print(backwards, text, saved, [text[3]]); //> włóż żółw! żółw ["w"]

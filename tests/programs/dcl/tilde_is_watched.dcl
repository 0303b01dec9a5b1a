int hidden = 0;
int armed = 0 buteverytime (armed) {
    print(~hidden, hidden);
    if (hidden < 2) hidden++;
};
armed = 1;
//> 0 0
//> 0 1
//> 1 2

int[] queue buteverytime (len(queue) > 1 and queue[0] != ~queue[0]) { print(~queue[0], queue[0]); };
queue = [4];
queue = [5, 6]; //> 4 5
queue = queue[0:0];
int parts = 0;
int each() { return 60 / parts; }
int show = 0 buteverytime (show) { print(~each()); show = 0; };
parts = 4;
show = 1; //> 15
parts = 0;
print("survived"); //> survived

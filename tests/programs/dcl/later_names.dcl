int load = 8 buteverytime (load > most) { print(label, load); load = most; };
print("no limit"); //> no limit
int most = 5;
print("no label"); //> no label
string label = "cut"; //> cut 8
most = 2; //> cut 5
void local() {
    int low = 1 buteverytime (low < least) { low++; };
    print(low); //> 1
    int least = 4;
    print(low); //> 4
}
local();

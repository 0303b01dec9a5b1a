int area = area(3, 4);
int area(int width, int height) { return width * height; }
//@ warns: lost-change
void spoil(int[] values) { values[0] = 0; }
int[] kept = [7];
spoil(kept);
print(area, area(height: 2, width: 5), kept); //> 12 10 [7]
int alarm = 0 buteverytime (alarm) { print("alarm"); alarm = 0; };
int main() {
    alarm = 1; //> alarm
    return 3; //@ status: 3
}

int bound = 3;
{
    int value = 0 buteverytime (value > bound) { print("over", bound); value = 0; };
    int bound = 100;
    value = 4; //> over 3
    print(bound); //> 100
}
int flag = 0 buteverytime (flag) { print("outer flag"); flag = 0; };
{
    int flag = 1;
    print(flag); //> 1
}
flag = 1; //> outer flag

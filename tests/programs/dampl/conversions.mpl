print(int("42") + 1, int(-2.9), int(True), float(3), float("0.5")); //> 43 -2 1 3.0 0.5
print(str(7) + str(0.5) + str(True), bool(0), bool(2), bool("")); //> 70.5True False True False
print(str([1, 2]) + "!", int([1.5, 2.5]), float(["1", "2"])); //> [1, 2]! [1, 2] [1.0, 2.0]
print(type_of(1), type_of(1.0), type_of("a"), type_of(True)); //> int float str bool

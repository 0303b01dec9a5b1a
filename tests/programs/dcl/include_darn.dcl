include "support/tank.darn";
int alarms = 0 buteverytime (litres > 10) { print("spill", litres); litres = 10; alarms++; };
// No dispatch follows a DARN statement, so both pours come first.
pour_twice(7);
//> poured 14
//> spill 14
print(litres, alarms); //> 10 1

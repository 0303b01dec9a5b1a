tuple Bin{label, load};
bins = Bin[];
for n in range(0, 3) { bins[] = Bin{"b" + str(n), n}; }
before = bins;
bins$load[0] = 10;
bins[1]$load = 20;
bins[2] = Bin{"last", 30};
print(bins$label, bins$load); //> ["b0", "b1", "last"] [10, 20, 30]
bins$load = [4, 5, 6];
loads = bins$load;
loads[0] = 0;
loads[] = 7;
row = bins[0];
row$load = 99;
print(loads, bins$load, before$load); //> [0, 5, 6, 7] [4, 5, 6] [0, 1, 2]

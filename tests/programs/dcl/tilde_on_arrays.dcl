int at = 0;
int[] bins = [3, 3, 9]
buteverytime (bins[at] != ~bins[at]) { print("bin", ~bins[at], bins[at]); }
buteverytime (sum(bins) < ~sum(bins)) { print("lost", ~sum(bins) - sum(bins)); }; //> bin 0 3
at = 1;
bins[2] = 5; //> lost 4
at = 2; //> bin 3 5
bins = [0, 0, 6];
//> bin 5 6
//> lost 5
string[] tags = ["a"] buteverytime (tags != ~tags) { print(~tags, tags); }; //> [] ["a"]
tags[0] = "b"; //> ["a"] ["b"]
tags = append(tags, "c"); //> ["b"] ["b", "c"]

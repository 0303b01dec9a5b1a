/* A comment
   over two lines. */
int tally_2 = 41; int Tally_2 = -7;
print(tally_2, Tally_2); //> 41 -7
print(12.25, -4.0, 125e-2, 1.5e2); //> 12.25 -4.0 1.25 150.0
print('q', '\#', '\'', '\"', '\\', int('\n'), int('\t')); //> q # ' " \ 10 9
print("say \"when\"", “curly”, ‘z’, len("né")); //> say "when" curly z 2
print(true, false, true + true); //> 1 0 2
{
    int true = 5;
    print(true); //> 5
}

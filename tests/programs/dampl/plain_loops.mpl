//@ ir lacks: : any
// Nothing is printed, because printing tags its arguments.
fun main() {
    xs = []; counts = []; total = 0;
    for i = 0; i < 4; i++ { xs[] = i * 0.5; counts[] = 2; }
    for x in xs { total += x * counts[0]; }
    if total == 6 { return 0; }
    return 1;
}

"""How the time to compile grows with a program's size."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from harness.programs import BenchmarkError, Command, Context, best_whole_seconds
from harness.report import Row, at_most

MOST_RATIO = 15
MOST_ROUNDS = 2
# Unknown while compiling, so that nothing folds away.
START = "long x = len(args());\n"

# A program's text, and what it prints.
Program = tuple[str, int]


def statements(count: int) -> Program:
    lines, x = [START], 0
    for number in range(count // 2):
        lines.append(f"long v{number} = (x + {number}) % 1009;\n")
        lines.append(f"if (v{number} > 500) x = x + 1; else x = v{number};\n")
        value = (x + number) % 1009
        x = x + 1 if value > 500 else value
    return "".join(lines) + "print(x);\n", x


def operators(count: int) -> Program:
    terms = [number % 97 for number in range(count // 2)]
    chain = "".join(f" + x - {term}" for term in terms)
    return f"{START}print(x{chain});\n", -sum(terms)


def functions(count: int) -> Program:
    lines, x = [START], 0
    for number in range(count):
        lines.append(
            f"long f{number}(long n) {{ long s = 0; "
            f"while (n > 0) {{ s += n % 10; n /= 10; }} return s + {number}; }}\n"
            f"x = f{number}(x);\n"
        )
        x = sum(map(int, str(x))) + number
    return "".join(lines) + "print(x);\n", x


def literal(count: int) -> Program:
    elements = [number * 7 % 1009 - 500 for number in range(count)]
    return f"int[] xs = {elements};\nprint(sum(xs));\n", sum(elements)


CASES: list[tuple[Callable[[int], Program], int, str]] = [
    (statements, 50_000, "statements"),
    (operators, 20_000, "operators in a chain"),
    (functions, 2_000, "functions"),
    (literal, 100_000, "elements in a literal"),
]


def run(context: Context) -> Iterator[Row]:
    context = replace(context, rounds=min(context.rounds, MOST_ROUNDS))
    for make, count, what in CASES:
        whole, tenth = (build_time(context, make(size)) for size in (count, count // 10))
        yield at_most(f"{count:,} {what}, beside a tenth", whole, tenth, "ms", MOST_RATIO)


def build_time(context: Context, program: Program) -> float:
    source, executable = context.scratch / "program.darn", context.scratch / "program"
    source.write_text(program[0])
    [builds] = context.take_turns(context.build_command(source, executable))
    printed = Command([executable]).run().output
    if printed != f"{program[1]}\n":
        raise BenchmarkError(f"expected {program[1]}, but the program printed {printed!r}")
    return 1000 * best_whole_seconds(builds)

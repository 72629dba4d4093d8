"""Random commands, and their spelling."""

from collections import defaultdict
from dataclasses import dataclass, replace
from math import prod

from arithmetic import SMALLER_FACTORS, Number, is_prime, prime_factors
from knowledge import Search

MAIN_TABLE = "t.csv"
SIDE_TABLES = ("a.csv", "b.csv")

MISHAPS = ("killed before sorting", "killed before the rows", "proofs cut short", "proofs deleted")
NEW_OPTIONS = ("--keep-stage1", "--memory")  # which the older release lacks

PRIMES = [Number("M", p) for p in (2, 3, 5, 7, 13, 31, 61, 89, 107, 127)]
MERSENNE = PRIMES + [Number("M", int(name[1:])) for name in SMALLER_FACTORS if name[0] == "M"]
FERMAT = [Number("F", n) for n in (*range(10), *range(5, 10))]
LAST_IN_RANGES = {"M": 137, "F": 9}  # up to here, the factors of every number are known


def without(items, i):
    return items[:i] + items[i + 1 :]


@dataclass(frozen=True)
class Line:
    """A line of a worktodo file."""

    text: str
    number: Number
    id: str
    test: str = ""
    search: Search = None  # P-1 with no bounds stands for those of llsweep's choosing
    factors: tuple = ()
    names_no_sigma: bool = False
    bits_done: int = 0  # and then P-1 has been done too


@dataclass(frozen=True)
class Sweep:
    table: str
    family: str
    options: dict  # a flag has the value True
    named: tuple = ()
    span: range = range(0)
    listed: tuple = ()  # a number and its factors for each row of a list
    lines: tuple = ()
    shards: int = 1  # all of them are run, in turn
    as_array: bool = False  # each shard has a table of its own, and they are merged
    ranks: int = 1
    by_older: bool = False
    mishap: str = ""  # one of MISHAPS, after which the command is given again

    def plain_numbers(self):
        """Those that are asked for other than by a worktodo line."""
        spanned = (Number(self.family, i) for i in self.span if self.family == "F" or is_prime(i))
        return {*self.named, *spanned, *(number for number, _ in self.listed)}

    def numbers(self):
        return self.plain_numbers() | {line.number for line in self.lines}

    def inputs(self):
        """The lines of each file that it reads."""
        rows = [f"{number},{'*'.join(map(str, factors))}" for number, factors in self.listed]
        files = {"list.csv": rows and ["number,factors", *rows]}
        files["worktodo.txt"] = [line.text for line in self.lines]
        return {name: lines for name, lines in files.items() if lines}

    def invocations(self):
        words = ["sweep" if self.family == "M" else "fermat"]
        words += [str(number.index) for number in self.named]
        words += [f"{self.span[0]}-{self.span[-1]}"] if self.span else []
        for name in self.inputs():
            words += ["--from", name]
        for name, value in self.options.items():
            words += [name] if value is True else [name, str(value)]
        if self.as_array:
            shard = f"{self.table}.shards/{{}}-of-{self.shards}.csv"
            return [
                [*words, "-o", shard.format(i), "--shard", f"{i}/{self.shards}", "--in-array"]
                for i in range(self.shards)
            ]
        words += ["-o", self.table]
        if self.shards == 1:
            return [words]
        return [[*words, "--shard", f"{i}/{self.shards}"] for i in range(self.shards)]

    def simplifications(self):
        plain = {"ranks": 1, "shards": 1, "as_array": False, "by_older": False, "mishap": ""}
        variants = [replace(self, **{name: value}) for name, value in plain.items()]
        if self.span:
            variants.append(replace(self, span=range(0), named=tuple(sorted(self.plain_numbers()))))
        for part in ("named", "listed", "lines"):
            items = getattr(self, part)
            variants += [replace(self, **{part: without(items, i)}) for i in range(len(items))]
        for name in sorted(self.options.keys() - {"--curves"}):
            gone = (name, "--curves", "--sigma") if name == "--ecm" else (name,)
            options = {key: value for key, value in self.options.items() if key not in gone}
            variants.append(replace(self, options=options))
        return [variant for variant in variants if variant != self and variant.numbers()]


@dataclass(frozen=True)
class Merge:
    table: str
    sources: tuple
    ranks: int = 1
    by_older: bool = False

    def inputs(self):
        return {}

    def invocations(self):
        return [["merge", *self.sources, "-o", self.table]]

    def simplifications(self):
        count = len(self.sources)
        return [replace(self, sources=without(self.sources, i)) for i in range(count) if count > 1]


def for_older(command):
    """The command as the older release takes it."""
    if isinstance(command, Sweep):
        options = {key: value for key, value in command.options.items() if key not in NEW_OPTIONS}
        command = replace(command, options=options)
    return replace(command, by_older=True)


class Author:
    """Makes up one sequence. Its commands share a few numbers and bounds, so that they meet."""

    def __init__(self, random, mpi_share):
        self.random = random
        self.ranks = 3 if self.chance(mpi_share) else 1
        self.family = "F" if self.chance(0.15) else "M"
        numbers = FERMAT if self.family == "F" else MERSENNE
        self.pool = sorted(set(random.sample(numbers, self.pick(2, 5, 10))))
        self.tastes = defaultdict(lambda: self.pick(0.3, 1, 1, 2.5))
        self.habit = self.start_and_iterations(0.12)
        self.id_count = 0

    def chance(self, probability):
        return self.random.random() < probability

    def likes(self, feature, probability):
        """Each sequence favours a few features, so that these meet each other again and again."""
        return self.chance(min(probability * self.tastes[feature], 0.8))

    def pick(self, *choices):
        return self.random.choice(choices)

    def some(self, items, least=1):
        return tuple(self.random.sample(items, self.random.randint(least, len(items))))

    def start_and_iterations(self, probability):
        options = {}
        if self.family == "M" and self.chance(probability):
            options["--start"] = self.pick("4", "10", "52", "2/3", "3", "3", "5")
        if self.chance(probability * 0.7):
            options["--iterations"] = self.pick(1, 5, 9, 35, 300)
        return options

    def test_options(self):
        options = dict(self.habit if self.chance(0.8) else self.start_and_iterations(0.2))
        lucas, base_3 = ("ll", "prp") if self.family == "M" else ("quartic", "pepin")
        if self.likes("--no-test", 0.1):
            return {"--no-test": True} | ({"--cofactor": True} if self.chance(0.25) else {})
        if self.likes("base 3", 0.55):
            options.pop("--start", None)
            extras = {"--cofactor": True, "--proof": True, "--certify": True}
            for name, value in extras.items():
                if "--iterations" not in options and self.likes(name, 0.4):
                    options[name] = value
            if "--iterations" not in options and self.likes("--proof-power", 0.15):
                options["--proof-power"] = self.pick(1, 2, 3)
            if self.chance(0.3) or not options.keys() & extras:
                options["--test"] = base_3
        elif self.chance(0.1):
            options["--test"] = lucas
        if self.likes("--double-check", 0.2):
            options["--double-check"] = True
        return options

    def bits(self):
        return self.pick(5, 9, 12, 13, 16, 18, 22, 24, 28, 30)

    def pm1_bounds(self):
        return self.pick((2, 2), (5, 0), (10, 10), (10, 300), (20, 0), (50, 60), (100, 3000))

    def search_options(self):
        options = {}
        if self.likes("--factor", 0.15):
            options["--factor"] = True
        if self.likes("--factor-bits", 0.25):
            options["--factor-bits"] = self.bits()
        if self.likes("--pm1", 0.2):
            options["--pm1"] = ",".join(str(bound) for bound in self.pm1_bounds() if bound)
        if self.likes("--ecm", 0.25):
            options["--ecm"] = self.pick("5", "10,10", "10,200", "20,100", "20,100", "120,600")
            options["--curves"] = self.pick(1, 2, 3, 5, 9)
            if self.chance(0.6):
                options["--sigma"] = self.pick("random", "random", 6, 8, 998, 1002)
        if self.likes("--keep-stage1", 0.3):
            options["--keep-stage1"] = True
        if self.chance(0.1):
            options["--memory"] = self.pick("64M", "1G")
        return options

    def known_factors(self, number):
        """Now and then they include the largest, or two of them come as their product."""
        primes = prime_factors(number)
        if len(primes) == 1:
            return ()
        factors = self.some(primes if self.chance(0.15) else primes[:-1])
        if len(primes) > 2 and len(factors) > 1 and self.chance(0.15):
            factors = (prod(factors[:2]), *factors[2:])
        return tuple(sorted(factors))

    def line(self, number):
        self.id_count += 1
        id = self.pick("", f"{0xA1D << 116 | self.id_count:032X}")
        kinds = ["PRP", "PRP", "PRPDC", "Pminus1", "Pfactor", "ECM2", "ECM2"]
        kinds += ["Test", "DoubleCheck", "Factor", "Factor", "Factor"] * (self.family == "M")
        kind, prefix, test, search, factors = self.pick(*kinds), "", "", None, ()
        names_no_sigma, bits_done = False, 0
        fields = f"1,2,{number.exponent},{-1 if self.family == 'M' else 1}"
        if kind in ("Test", "DoubleCheck"):
            bits_done = self.pick(0, 12)
            test, fields = "ll", f"{number.exponent}" + (f",{bits_done},1" if bits_done else "")
        elif kind in ("PRP", "PRPDC"):
            test = "prp" if self.family == "M" else "pepin"
        elif kind == "Factor":
            last = self.bits()
            first = self.pick(0, self.random.randrange(last))
            search = Search("trial", span=range(first + 1, last + 1))
            fields = f"{number.exponent},{first},{last}"
        elif kind == "Pminus1":
            b1, b2 = self.pm1_bounds()
            search = Search("pm1", b1, b2 or 100 * b1)
            fields += f",{b1},{b2}"
        elif kind == "Pfactor":
            search = Search("pm1")
            fields += ",20,1"
        else:
            b2, curves, sigma = self.pick(120, 600), self.pick(1, 2, 4), self.pick(0, 0, 7, 1001)
            sigmas = range(sigma, sigma + 1) if sigma else range(1000, 1000 + curves)
            search, names_no_sigma = Search("ecm", 120, b2, sigmas), not sigma
            fields += f",120,{b2},{curves},{sigma}"
        if test and self.chance(0.15):
            search = Search("pm1", 10, 300)
            prefix = "B1=10,B2=300;"
        if fields.startswith("1,2,") and self.chance(0.4):
            factors = self.known_factors(number)
            fields += f',"{",".join(map(str, factors))}"' if factors else ""
        text = f"{prefix}{kind}={id + ',' if id else self.pick('', 'N/A,')}{fields}"
        return Line(text, number, id, test, search, factors, names_no_sigma, bits_done)

    def sweep(self, table):
        options = self.test_options() | self.search_options()
        if self.chance(0.2):
            options["--engine"] = self.pick("gmp", "fft", "auto")
        if self.chance(0.15):
            options["--order"] = self.pick("ascending", "longest")
        work = {}
        if self.likes("worktodo", 0.25):
            count = self.random.randint(1, 2 * len(self.pool))
            work["lines"] = tuple(self.line(self.pick(*self.pool)) for _ in range(count))
        if self.likes("lists", 0.15):
            work["listed"] = tuple(
                (number, self.known_factors(number) if self.chance(0.7) else ())
                for number in self.some(self.pool)
            )
        centre = self.pick(*self.pool).index
        if self.chance(0.1) and centre <= LAST_IN_RANGES[self.family]:
            reach = 6 if self.family == "M" else 1
            last = min(centre + reach, LAST_IN_RANGES[self.family])
            work["span"] = range(max(centre - reach, 0), last + 1)
        if not work or self.chance(0.15):
            work["named"] = self.some(self.pool, least=self.pick(1, len(self.pool)))
        work["as_array"] = self.likes("arrays", 0.15)
        shards = self.pick(2, 3) if work["as_array"] or self.chance(0.06) else 1
        ranks = self.pick(1, self.ranks)
        if shards == 1 and self.chance(0.3):
            work["mishap"] = self.pick(*MISHAPS)
        return Sweep(table, self.family, options, shards=shards, ranks=ranks, **work)

    def sequence(self, has_older):
        commands, length = [], self.random.randint(2, 6)
        while len(commands) < length:
            if self.likes("merge", 0.15):
                sides = self.some(SIDE_TABLES)
                commands += [self.sweep(side) for side in sides for _ in range(self.pick(1, 1, 2))]
                commands.append(Merge(MAIN_TABLE, sides + self.pick((), (), (MAIN_TABLE,))))
            else:
                commands.append(self.sweep(MAIN_TABLE))
        older = self.random.randrange(1, len(commands)) if has_older else 0
        return [*map(for_older, commands[:older]), *commands[older:]]

"""Random input text for each type. A generator takes a `random.Random` and gives a literal."""

import json
import struct
import uuid

# These can be columns, but only the server can make a value of them.
NO_INPUT = {
    "gtsvector",
    "pg_brin_bloom_summary",
    "pg_brin_minmax_multi_summary",
    "pg_dependencies",
    "pg_mcv_list",
    "pg_ndistinct",
    "pg_node_tree",
}


def one_of(*choices):
    """Each choice is a literal or a generator."""

    def generate(rng):
        choice = rng.choice(choices)
        return choice(rng) if callable(choice) else choice

    return generate


def joined(template, *parts):
    return lambda rng: template.format(*(part(rng) for part in parts))


def repeated(part, separator, least, most):
    return lambda rng: separator.join(part(rng) for _ in range(rng.randint(least, most)))


def between(low, high):
    return lambda rng: str(rng.choice([low, high, rng.randint(low, high), rng.randint(low, high)]))


def signed(bits):
    return one_of(between(-(2 ** (bits - 1)), 2 ** (bits - 1) - 1), between(-100, 100), "0")


def unsigned(bits):
    return between(0, 2**bits - 1)


def hex_bytes(least, most):
    return lambda rng: rng.randbytes(rng.randint(least, most)).hex()


def floating(code):
    def any_bits(rng):
        return repr(struct.unpack(code, rng.randbytes(struct.calcsize(code)))[0])

    def everyday(rng):
        return repr(round(rng.uniform(-1000, 1000), rng.randint(0, 12)))

    special = one_of("NaN", "Infinity", "-Infinity", "-0", "0", "1e15", "1e-5", "1e22", "100000")
    return one_of(any_bits, everyday, special)


def quote(text):
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


digits = repeated(one_of(*"0123456789"), "", 1, 25)
decimal = one_of(
    signed(64),
    joined("{}{}.{}", one_of("", "-"), digits, digits),
    joined("{}e{}", between(-999, 999), between(-300, 300)),
    one_of("0.000", "1.10", "10000", "0.0001"),
)
letters = repeated(one_of(*"ab Z09\"'\\,;{}()[]=:\n\t\x01\x7féß大🙂\u2028"), "", 0, 12)
text = one_of(
    letters,
    letters,
    one_of("", "NULL", "null", "true", "1.0", "1e999999", " a ", "[redacted]", "{}", "\\u0000"),
    joined("{}{}", letters, one_of("long " * 600, hex_bytes(1500, 1500))),
)
word = repeated(one_of(*"abcé"), "", 1, 5)


def document(rng, depth=3):
    kind = rng.choice(["scalar", "array", "object"]) if depth else "scalar"
    if kind == "scalar":
        number = joined("{}.{}", signed(64), digits)
        string = json.dumps(letters(rng), ensure_ascii=rng.random() < 0.5)
        return one_of("null", "true", "false", "-0", "1E+3", signed(16), number, string)(rng)
    # jsonb stores an offset, not a length, for every 32nd child.
    size = 40 if depth == 1 and rng.random() < 0.1 else rng.randint(0, 3)
    items = [document(rng, depth - 1) for _ in range(size)]
    if kind == "array":
        return "[ " + ",".join(items) + "]"
    return "{" + ", ".join(f'"{word(rng)}" :{item}' for item in items) + "}"


def day(rng):
    return f"{rng.randint(1, 12):02}-{rng.randint(1, 28):02}"


def clock(rng):
    fraction = rng.choice(["", ".5", ".000001", f".{rng.randrange(10**6):06}"])
    return f"{rng.randrange(24):02}:{rng.randrange(60):02}:{rng.randrange(60):02}{fraction}"


def dated(rest):
    def generate(rng):
        if rng.random() < 0.1:
            return rng.choice(["infinity", "-infinity"])
        last, era = rng.choice([(2100, ""), (2100, ""), (99, ""), (294000, ""), (4700, " BC")])
        return f"{rng.randint(1, last):04}-{day(rng)}{rest(rng)}{era}"

    return generate


zone = one_of("+00", "-08", "+05:45", "+15:59", "-00:00:30")
coordinate = one_of(floating("d"), between(-9, 9))
point = joined("({},{})", coordinate, coordinate)
points = repeated(point, ",", 1, 4)
bits = repeated(one_of("0", "1"), "", 0, 70)
ipv4 = repeated(between(0, 255), ".", 4, 4)
ipv6 = repeated(one_of("0", hex_bytes(2, 2)), ":", 8, 8)
snapshot = one_of("1:1:", "10:20:10,14,15", joined("5:{}:7", between(8, 2**31)))


def range_of(bound):
    """`bound` turns rising integers into rising values."""

    def generate(rng):
        if rng.random() < 0.1:
            return "empty"
        numbers = sorted(rng.sample(range(1000, 3000), 2))
        low, high = ("" if rng.random() < 0.15 else quote(bound(rng, n)) for n in numbers)
        return f"{rng.choice('[(')}{low},{high}{rng.choice('])')}"

    return generate


def multirange_of(one_range):
    return joined("{{{}}}", repeated(one_range, ",", 0, 3))


def array_of(element, delimiter=","):
    def generate(rng):
        if rng.random() < 0.1:
            return "{}"
        sizes = rng.choice([[1], [2], [3], [5], [2, 2], [1, 3], [2, 1, 2], [1] * 6])

        def level(remaining):
            if not remaining:
                return "NULL" if rng.random() < 0.15 else quote(element(rng))
            return "{" + delimiter.join(level(remaining[1:]) for _ in range(remaining[0])) + "}"

        if rng.random() < 0.7:
            return level(sizes)
        starts = [rng.choice([1, 0, -5, 2**31 - 10]) for _ in sizes]
        bounds = "".join(f"[{a}:{a + n - 1}]" for a, n in zip(starts, sizes, strict=True))
        return f"{bounds}={level(sizes)}"

    return generate


def row_of(*fields):
    def generate(rng):
        absent = rng.choice([0, 0.2, 0.2, 1])
        values = ("" if rng.random() < absent else quote(field(rng)) for field in fields)
        return "(" + ",".join(values) + ")"

    return generate


RANGES = {
    "int4": range_of(lambda rng, n: str(n - 2000)),
    "int8": range_of(lambda rng, n: str(n * 10**15)),
    "num": range_of(lambda rng, n: f"{n}.{digits(rng)}"),
    "date": range_of(lambda rng, n: f"{n}-{day(rng)}"),
    "ts": range_of(lambda rng, n: f"{n}-06-15 {clock(rng)}"),
    "tstz": range_of(lambda rng, n: f"{n}-06-15 {clock(rng)}{zone(rng)}"),
}

BUILT_IN = {
    "aclitem": one_of("postgres=arw/postgres", "=r/postgres", "audit_reader=r*w/postgres"),
    "bit": bits,
    "bool": one_of("t", "f"),
    "box": joined("{},{}", point, point),
    "bpchar": joined("{}{}", text, one_of("", "  ")),
    "bytea": joined("\\x{}", one_of(hex_bytes(0, 20), hex_bytes(0, 3000))),
    "char": one_of("", "a", "0", " ", '"', "\\"),
    "cid": unsigned(32),
    "cidr": one_of(ipv4, ipv6, "10.0.0.0/8", "2001:db8::/32", "0.0.0.0/0"),
    "circle": joined("<{},{}>", point, one_of(unsigned(16), "0.30000000000000004")),
    "date": dated(one_of("")),
    "float4": floating("f"),
    "float8": floating("d"),
    "inet": one_of(ipv4, ipv6, joined("{}/{}", ipv4, between(0, 32)), "::ffff:1.2.3.4/100"),
    "int2": signed(16),
    "int2vector": repeated(signed(16), " ", 0, 4),
    "int4": signed(32),
    "int8": signed(64),
    "interval": one_of(
        joined("{} mons {} days {}{}", signed(16), signed(16), one_of("+", "-"), clock),
        one_of("0", "1 year", "-1 day", "36 hours", "-0.000001 seconds", "-1 day +24 hours"),
    ),
    "json": document,
    "jsonb": document,
    "jsonpath": one_of("$", "strict $.a[*] ? (@ > 1.50)", '$."é \\" b"[0 to last]', "1", '"a"'),
    "line": joined("{{{},{},{}}}", between(1, 9), coordinate, coordinate),
    "lseg": joined("[{},{}]", point, point),
    "macaddr": hex_bytes(6, 6),
    "macaddr8": hex_bytes(8, 8),
    "money": joined("{}.{}", signed(56), between(10, 99)),
    "name": letters,
    "numeric": one_of(decimal, decimal, one_of("NaN", "Infinity", "-Infinity")),
    "oid": unsigned(32),
    "oidvector": repeated(unsigned(32), " ", 0, 4),
    "path": one_of(joined("[{}]", points), joined("({})", points)),
    "pg_lsn": joined("{}/{}", hex_bytes(1, 4), hex_bytes(1, 4)),
    "pg_snapshot": snapshot,
    "point": point,
    "polygon": joined("({})", points),
    "refcursor": text,
    "regclass": one_of("pg_class", "audit.audit_log", "information_schema.tables", "place", "0"),
    "regcollation": one_of('"C"', '"POSIX"', '"default"'),
    "regconfig": one_of("english", "simple"),
    "regdictionary": one_of("english_stem", "simple"),
    "regnamespace": one_of("public", "audit", "pg_catalog"),
    "regoper": one_of("||/", "|/", "0"),
    "regoperator": one_of("+(int,int)", "-(NONE,int)", "||(text,text)"),
    "regproc": one_of("now", "audit.record_event", "-"),
    "regprocedure": one_of("abs(int)", "audit.disable(regclass)", "lower(text)"),
    "regrole": one_of("postgres", "audit_admin"),
    "regtype": one_of("int", "timestamptz", "text[]", '"char"', "mood", "audit.audit_log"),
    "text": text,
    "tid": joined("({},{})", unsigned(32), unsigned(16)),
    "time": one_of(clock, clock, "24:00"),
    "timestamp": dated(joined(" {}", clock)),
    "timestamptz": dated(joined(" {}{}", clock, zone)),
    "timetz": joined("{}{}", clock, zone),
    "tsquery": one_of(word, joined("{} & !({}:*A | {} <2> 'it''s')", word, word, word), ""),
    "tsvector": repeated(one_of(word, joined("{}:{}B", word, between(1, 99)), "'a b'"), " ", 0, 4),
    "txid_snapshot": snapshot,
    "uuid": lambda rng: str(uuid.UUID(bytes=rng.randbytes(16))),
    "varbit": bits,
    "varchar": text,
    "xid": unsigned(32),
    "xid8": unsigned(64),
    "xml": one_of("", "no root", "<a/><b/>", joined('<a b="{}"> &amp;{}</a>', word, word)),
    "information_schema.cardinal_number": unsigned(31),
    "information_schema.character_data": text,
    "information_schema.sql_identifier": letters,
    "information_schema.time_stamp": dated(joined(" {}{}", clock, zone)),
    "information_schema.yes_or_no": one_of("YES", "NO"),
    **{f"{name}range": generate for name, generate in RANGES.items()},
    **{f"{name}multirange": multirange_of(generate) for name, generate in RANGES.items()},
}

USER_TYPES_SQL = """
    CREATE TYPE mood AS ENUM ('calm', 'NULL', '', 'a "b", c', '1', 'é');
    CREATE DOMAIN amount AS numeric(12, 3);
    CREATE DOMAIN small_amount AS amount CHECK (VALUE < 1e6);
    CREATE DOMAIN code AS char(6);
    CREATE DOMAIN moment AS timestamptz;
    CREATE DOMAIN settings AS jsonb;
    CREATE DOMAIN scores AS float8[];
    CREATE TYPE float_range AS RANGE (subtype = float8, multirange_type_name = float_ranges);
    CREATE TYPE text_range AS RANGE (subtype = text);
    CREATE TYPE place AS (zz text, gone int, a point, "Ä b" float8, at timestamptz);
    ALTER TYPE place DROP ATTRIBUTE gone;
    CREATE TYPE trip AS (stops place[], start place, m mood, doc jsonb, took interval, b bytea);
    CREATE TYPE boxed AS (doc jsonb);
    CREATE TYPE nothing AS ();
    CREATE DOMAIN home AS place;
    CREATE TABLE reading (id int, scores scores, during tstzrange);
"""

mood = one_of("calm", "NULL", "", 'a "b", c', "1", "é")
amount = joined("{}.{}", signed(16), digits)
scores = array_of(floating("d"))
float_range = range_of(lambda rng, n: repr(n + rng.random()))
place = row_of(text, point, floating("d"), BUILT_IN["timestamptz"])

USER_DEFINED = {
    "public.mood": mood,
    "public.amount": amount,
    "public.small_amount": amount,
    "public.code": word,
    "public.moment": BUILT_IN["timestamptz"],
    "public.settings": document,
    "public.scores": scores,
    "public.float_range": float_range,
    "public.float_ranges": multirange_of(float_range),
    "public.text_range": range_of(lambda rng, n: f"{n}{letters(rng)}"),
    "public.place": place,
    "public.trip": row_of(
        array_of(place), place, mood, document, BUILT_IN["interval"], BUILT_IN["bytea"]
    ),
    "public.boxed": row_of(one_of("null", document)),
    "public.nothing": row_of(),
    "public.home": place,
    "public.reading": row_of(signed(32), scores, RANGES["tstz"]),
    # Stands for the catalog's row types, which are composites like any other.
    "pg_catalog.pg_am": row_of(unsigned(32), letters, BUILT_IN["regproc"], BUILT_IN["char"]),
}

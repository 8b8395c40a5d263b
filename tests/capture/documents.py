"""Random JSON documents, and random edits to them."""

import json
from decimal import Decimal

# Some look like an array's indexes or like the log's own marks, and some sort oddly.
KEYS = ["a", "b", "aa", "0", "1", "01", "patch", "", 'q"\\', "é", "z\n", "a.b"]
SCALARS = [None, True, False, 0, 1, Decimal("1.0"), Decimal("1.00"), 10**30, "", "1", 'x"}', "ü"]


def value(random, depth):
    kind = random.random() if depth else 1
    if kind < 0.45:
        keys = random.sample(KEYS, random.randrange(5))
        return {key: value(random, depth - 1) for key in keys}
    if kind < 0.65:
        elements = [value(random, depth - 1) for _ in range(random.randrange(4))]
        # Only a long array is patched.
        return elements + ["long " * 410] * (kind < 0.58)
    return random.choice(SCALARS)


def document(random):
    return {key: value(random, 3) for key in random.sample(KEYS, 4)}


def edited(random, old, depth=0):
    """With one part set, added or taken out."""
    if not isinstance(old, dict | list) or random.random() < (0.15 if depth else 0.05):
        return value(random, 2) if depth or random.random() < 0.5 else document(random)
    new, kind = old.copy(), random.random()
    places = list(old) if isinstance(old, dict) else range(len(old))
    if places and kind < 0.7:
        place = random.choice(places)
        new[place] = edited(random, old[place], depth + 1)
    elif places and kind < 0.8:
        del new[random.choice(places)]
    elif isinstance(old, dict):
        new[random.choice(KEYS)] = value(random, 2)
    else:
        new.insert(random.randint(0, len(old)), value(random, 1))
    return new


def parsed(text):
    return json.loads(text, parse_float=Decimal)


def printed(item):
    """As `json.dumps`, but a number keeps its zeros."""
    if isinstance(item, dict):
        return "{" + ", ".join(f"{json.dumps(key)}: {printed(item[key])}" for key in item) + "}"
    if isinstance(item, list):
        return "[" + ", ".join(map(printed, item)) + "]"
    return str(item) if isinstance(item, Decimal) else json.dumps(item)

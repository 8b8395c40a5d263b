"""`edits`: the ranges in which two lists differ."""

import random

from api.story import TOKENS


def edits(api, before, after):
    (found,) = api.post("edits", pairs=[{"before": before, "after": after}])["edits"]
    return found


def test_two_edits_far_apart_are_two_ranges(api):
    before = [f"word{n % 50}" for n in range(20_000)]
    after = [*before[:5], "new", *before[6:19_990], *before[19_991:]]
    assert edits(api, before, after) == [[5, 6, 5, 6], [19_990, 19_991, 19_990, 19_990]]


def test_the_ranges_turn_one_list_into_the_other(api):
    chance = random.Random(1)

    def words():
        return chance.choices(["a", "b", " ", "", "\n", "\0", "😀"], k=chance.randrange(12))

    pairs = [{"before": words(), "after": words()} for _ in range(500)]
    answers = api.using(TOKENS["acme"]).post("edits", pairs=pairs)["edits"]
    for pair, ranges in zip(pairs, answers, strict=True):
        rebuilt = list(pair["before"])
        for old_start, old_end, new_start, new_end in reversed(ranges):
            rebuilt[old_start:old_end] = pair["after"][new_start:new_end]
        assert rebuilt == pair["after"]
        assert bool(ranges) == (pair["before"] != pair["after"])


def test_long_lists_with_nothing_in_order_get_an_answer(api):
    before = [str(n) for n in range(100_000)]
    assert edits(api, before, random.Random(1).sample(before, len(before)))


def test_bad_requests(api):
    api.using(None).refusal(401, "edits", pairs=[])
    for body in [{}, {"pairs": [{"before": "a", "after": "b"}]}, {"pairs": [{"before": []}]}, b"["]:
        assert api.submit("edits", body).status == 400, body
    assert edits(api, ["x" * 7_000_000], ["y" * 7_000_000]) == [[0, 1, 0, 1]]

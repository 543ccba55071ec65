"""The installed package, as its users see it."""

import copy
import pickle
import random
import re
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import metadata
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from filterduel_blocked import KeyedBlocked, derive_key

KEY = bytes(range(16))
# The crate's tests read and write these same files.
SAVED = Path(__file__).parents[2] / "tests" / "saved"


def holding(*items: Any, capacity: int = 100, rate: float = 1e-9) -> KeyedBlocked:
    made = KeyedBlocked(capacity, rate, KEY)
    for item in items:
        made.add(item)
    return made


def url(number: int) -> str:
    return f"https://example.com/{number}/{'x' * (number % 300)}"


def test_the_readme_runs() -> None:
    examples = re.findall(
        r"```python\n(.*?)```", metadata("filterduel-blocked")["Description"], re.S
    )
    assert examples
    exec("".join(examples), {})


def test_a_filter_from_the_first_rust_release_gives_the_answers_that_it_gave() -> None:
    loaded = KeyedBlocked.from_bytes((SAVED / "release-02a8f27-1.bin").read_bytes(), KEY)
    numbers = [344, 484, 590, 637, 744, 1050, 1081, 1125, 1153, 1275, 1397, 1433, 1457]
    urls = [319, 366, 374, 392, 807, 823, 875, 942, 1013, 1157, 1210, 1219, 1329, 1377, 1396]
    assert [n for n in range(1500) if n in loaded] == [*range(300), *numbers]
    assert [n for n in range(1500) if url(n) in loaded] == [*range(300), *urls]


def test_it_writes_the_very_file_that_rust_does() -> None:
    made = KeyedBlocked(600, 0.01, KEY)
    made.update(np.arange(300))
    made.update(map(url, range(300)))
    assert made.to_bytes() == (SAVED / "release-02a8f27-1.bin").read_bytes()


@pytest.mark.parametrize(
    ("item", "encoded"),
    [
        ("é", b"\xc3\xa9"),
        ("\ud800", b"\xed\xa0\x80"),
        (np.str_("é"), b"\xc3\xa9"),
        (np.bytes_(b"a"), b"a"),
        (True, b"\x01" + bytes(7)),
        (np.int8(7), b"\x07" + bytes(7)),
        (2**64 - 1, b"\xff" * 8),
        (-1, b"\xff" * 9),
        (-(2**63), bytes(7) + b"\x80\xff"),
        (-(2**63) - 1, b"\xff" * 7 + b"\x7f\xff"),
        (2**64, bytes(8) + b"\x01"),
        (-(2**71), bytes(8) + b"\x80"),
        (2**71, bytes(8) + b"\x80\x00"),
    ],
    ids=ascii,
)
def test_an_item_is_its_documented_bytes(item: Any, encoded: bytes) -> None:
    assert holding(item).to_bytes() == holding(encoded).to_bytes()


def test_add_says_what_a_set_would_and_batches_agree() -> None:
    rng = random.Random(1)
    kinds: list[Callable[[], Any]] = [
        lambda: rng.randrange(-300, 300) << rng.choice([0, 55, 56, 64]),
        lambda: url(rng.randrange(500)),
        lambda: rng.randbytes(rng.choice([0, 1, 20])),
    ]
    items = [rng.choice(kinds)() for _ in range(70_000)]
    singly, batched, exact = holding(capacity=20_000), holding(capacity=20_000), set()
    for item in items[:3000]:
        assert singly.add(item) == (item in exact)
        exact.add(item)
    batched.update(iter(items[:3000]))
    assert batched.to_bytes() == singly.to_bytes()
    assert batched.contains_many(items) == [item in exact for item in items]


@pytest.mark.parametrize("dtype", ["i1", "u1", ">i2", "u4", "i8", ">u8", "u8", "U20", "S20", "O"])
def test_an_array_acts_as_its_items(dtype: str) -> None:
    size = 200_000 if dtype in ("i8", "u8") else 300
    whole = np.random.default_rng(1).integers(-(2**63), 2**63, size).astype(dtype)
    members = whole[::-2]
    from_array, from_list = (holding(capacity=size) for _ in range(2))
    from_array.update(members)
    from_list.update(members.tolist())
    assert from_array.to_bytes() == from_list.to_bytes()
    answers = from_array.contains_many(whole)
    assert answers.dtype == bool and (answers == np.isin(whole, members)).all()
    assert from_array.contains_many(whole[:0]).shape == (0,)


def test_an_update_that_raises_keeps_the_items_before() -> None:
    def failing() -> Iterator[str]:
        yield "a"
        raise KeyError

    made = holding()
    with pytest.raises(KeyError):
        made.update(failing())
    assert "a" in made


def test_unions_copies_and_clearing() -> None:
    left, right = holding("a"), holding("b")
    assert (left | right).to_bytes() == holding("a", "b").to_bytes()
    copies = [left.copy(), copy.copy(left), copy.deepcopy(left)]
    left |= right
    left |= left
    assert left.to_bytes() == holding("a", "b").to_bytes()
    left.clear()
    assert left.to_bytes() == holding().to_bytes()
    assert [each.to_bytes() for each in copies] == [holding("a").to_bytes()] * 3


def test_gauges_and_capacity_of_one_block() -> None:
    made = holding("a", capacity=1, rate=0.01)
    gauges = made.gauges()
    assert (gauges.estimated_count, gauges.fill, gauges.rate) == (1, 1 / 32, 32**-8)
    assert made.capacity(0.01) == max(n for n in range(99) if (1 - (31 / 32) ** n) ** 8 <= 0.01)


def test_the_key_shows_only_when_it_is_asked_for() -> None:
    made = holding()
    assert made.key == KEY and KEY not in made.to_bytes()
    assert repr(made) == f"<KeyedBlocked of {made.bits} bits>"
    assert KeyedBlocked(1, 0.1).key != KeyedBlocked(1, 0.1).key
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        with pytest.raises(TypeError, match="secret key"):
            pickle.dumps(made, protocol)


def test_a_derived_key_is_the_one_that_openssl_gives() -> None:
    secret = "0123456789abcdef" * 2
    keys = {derive_key(secret, "seen urls"), derive_key(secret.encode(), "seen urls")}
    assert keys == {bytes.fromhex("1f09ab2c5effdd3c07cc637d41938428")}


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        ("KeyedBlocked(-1, 0.1)", ValueError, "capacity must be from 0"),
        ("KeyedBlocked(1e6, 0.1)", TypeError, "capacity must be an int, not float"),
        ("KeyedBlocked(2**60, 0.1)", MemoryError, "too much memory"),
        ("KeyedBlocked(1, 1)", ValueError, "rate must be above 0 and below 1"),
        ("KeyedBlocked(1, 0.1, b'')", ValueError, "16 bytes, and has 0"),
        ("KeyedBlocked(1, 0.1, 'sixteen letters!')", TypeError, "key must be bytes, not str"),
        ("derive_key('', 'urls')", ValueError, "at least 16 bytes"),
        ("derive_key(None, 'urls')", TypeError, "not NoneType"),
        ("made.add(1.0)", TypeError, "str, bytes or int, not float"),
        ("(1, 2) in made", TypeError, "not tuple"),
        ("made.add(np.arange(3))", TypeError, "not ndarray"),
        ("made.update('abc')", TypeError, "collection of items, not str"),
        ("made.update(np.zeros(3))", TypeError, "not float64"),
        ("made.update(np.zeros((2, 2), int))", ValueError, "one dimension, and has 2"),
        ("made.update(np.ma.array([1, 2], mask=[0, 1]))", TypeError, "not MaskedConstant"),
        ("made | KeyedBlocked(100, 1e-9)", ValueError, "differ in key or in size"),
        ("made | {1}", TypeError, "unsupported operand"),
        ("made.from_bytes(made.to_bytes(), bytes(16))", ValueError, "not saved with this key"),
        ("made.from_bytes(made.to_bytes()[:-1], made.key)", ValueError, "damaged"),
        ("made.from_bytes('seen.bin', made.key)", TypeError, "must be bytes, not str"),
    ],
)
def test_bad_input_names_its_cause(call: str, kind: type[Exception], words: str) -> None:
    with pytest.raises(kind, match=words):
        eval(call, globals(), {"made": holding()})


def test_threads_lose_nothing_whatever_they_mix() -> None:
    items = np.arange(600_000)
    left, right, expected = (holding(capacity=len(items), rate=0.01) for _ in range(3))
    expected.update(items)

    def work(number: int) -> bool:
        ours, theirs = (left, right) if number % 2 else (right, left)
        for share in np.array_split(items[number::4], 20):
            ours.update(share[50:])
            for item in share[:50]:
                ours.add(item)
            ours |= theirs
        return bool(ours.contains_many(items[number::4]).all())

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(work, range(4)))
    assert (left | right).to_bytes() == expected.to_bytes()


@pytest.mark.parametrize("method", ["update", "contains_many"])
def test_a_batch_lets_other_threads_run(method: str) -> None:
    batch, items, go = getattr(holding(), method), [1] * 100_000, threading.Event()
    ran: list[bool] = []
    other = threading.Thread(target=lambda: ran.append(go.wait()))
    interval = sys.getswitchinterval()
    # Now the GIL changes hands only where it is let go.
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        for _ in range(500):
            if not ran:
                batch(items)
        assert ran
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_it_does_not_import_numpy() -> None:
    code = (
        "import sys, filterduel_blocked as b; assert b.KeyedBlocked(1, 0.1).contains_many([1])"
        " == [False] and 'numpy' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0

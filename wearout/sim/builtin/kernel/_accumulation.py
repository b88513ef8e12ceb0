"""Each cycle's running sums, and the sums over the cycles that end at one step under one policy."""

from wearout.sim.builtin.kernel._records import (
    BEFORE,
    COLUMNS,
    COUNT,
    GROUP_SUMS,
    HIGHEST,
    ORIGINS,
    PRODUCTS,
    STAGE_SUM,
    SUMS,
    Block,
)
from wearout.sim.compiling._jit import compiled, inlined
from wearout.sim.compiling._memory import Row, load, row, store
from wearout.sim.compiling._vectors import LANES, everywhere, larger, largest_of, multiply_add, sum_of, where

Choice = tuple[Row, float, Row, float]
"""The cycles whose value in the first row is at most the first number, and in the second above the second."""


@compiled
def advance(block: Block, total: int, amounts: Row, live: int) -> None:
    now, before = row(block.rows, total), row(block.rows, total + BEFORE)
    for at in range(0, live, LANES):
        value = load(now, at)
        store(before, at, value)
        store(now, at, value + load(amounts, at))


@compiled
def collect(block: Block, choice: Choice, columns: Row, live: int, sums: Row, group: Row) -> None:
    """Add the chosen cycles to ``sums`` and ``group``. ``columns`` says how many rows to add up, then which."""
    if sums[COUNT] == 0:
        before, most, after, least = choice
        first = 0
        while first < live and not (before[first] <= most and after[first] > least):
            first += 1
        if first == live:
            return
        # Measured from a member, equal values have exactly no spread, and little is lost to cancellation.
        for column in range(columns[0]):
            sums[ORIGINS + column] = row(block.rows, columns[1 + column])[first]
    # Each count gets its own copy of the loop, without the columns that it lacks.
    if columns[0] == 1:
        _collect(block, choice, columns, live, sums, group, 1)
    elif columns[0] == 2:
        _collect(block, choice, columns, live, sums, group, 2)
    else:
        _collect(block, choice, columns, live, sums, group, COLUMNS)


@inlined
def _collect(block: Block, choice: Choice, columns: Row, live: int, sums: Row, group: Row, width: int) -> None:
    before, most, after, least = choice
    rows = block.rows
    row_a, row_b, row_c, row_d = (
        row(rows, columns[1]),
        row(rows, columns[2]),
        row(rows, columns[3]),
        row(rows, columns[4]),
    )
    from_a, from_b, from_c, from_d = sums[ORIGINS], sums[ORIGINS + 1], sums[ORIGINS + 2], sums[ORIGINS + 3]
    counts = sum_a = sum_b = sum_c = sum_d = top_a = top_b = top_c = top_d = everywhere(0.0)
    aa = ab = ac = ad = bb = bc = bd = cc = cd = dd = counts
    for at in range(0, live, LANES):
        ends = (load(before, at) <= most) & (load(after, at) > least)
        counts = where(ends, counts + 1.0, counts)
        a, b = where(ends, load(row_a, at) - from_a, 0.0), where(ends, load(row_b, at) - from_b, 0.0)
        c, d = where(ends, load(row_c, at) - from_c, 0.0), where(ends, load(row_d, at) - from_d, 0.0)
        sum_a, sum_b, sum_c, sum_d = sum_a + a, sum_b + b, sum_c + c, sum_d + d
        top_a, top_b, top_c, top_d = larger(a, top_a), larger(b, top_b), larger(c, top_c), larger(d, top_d)
        aa, ab, ac, ad = multiply_add(a, a, aa), multiply_add(a, b, ab), multiply_add(a, c, ac), multiply_add(a, d, ad)
        bb, bc, bd = multiply_add(b, b, bb), multiply_add(b, c, bc), multiply_add(b, d, bd)
        cc, cd, dd = multiply_add(c, c, cc), multiply_add(c, d, cd), multiply_add(d, d, dd)
    count = sum_of(counts)
    sums[COUNT] += count
    group[COUNT] += count
    group[STAGE_SUM] += count * block.stage
    _add_column(sums, group, 0, count, sum_of(sum_a), largest_of(top_a), sum_of(aa))
    if width > 1:
        _add_column(sums, group, 1, count, sum_of(sum_b), largest_of(top_b), sum_of(bb))
        sums[PRODUCTS + 1] += sum_of(ab)
    if width > 2:
        _add_column(sums, group, 2, count, sum_of(sum_c), largest_of(top_c), sum_of(cc))
        _add_column(sums, group, 3, count, sum_of(sum_d), largest_of(top_d), sum_of(dd))
        sums[PRODUCTS + 2] += sum_of(ac)
        sums[PRODUCTS + 3] += sum_of(ad)
        sums[PRODUCTS + COLUMNS + 2] += sum_of(bc)
        sums[PRODUCTS + COLUMNS + 3] += sum_of(bd)
        sums[PRODUCTS + 2 * COLUMNS + 3] += sum_of(cd)


@inlined
def _add_column(sums: Row, group: Row, column: int, count: float, total: float, top: float, squares: float) -> None:
    sums[SUMS + column] += total
    sums[HIGHEST + column] = max(sums[HIGHEST + column], top)
    sums[PRODUCTS + (COLUMNS + 1) * column] += squares
    group[GROUP_SUMS + column] += total + count * sums[ORIGINS + column]

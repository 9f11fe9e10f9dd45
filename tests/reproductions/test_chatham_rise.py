import pytest

from fishbook import ledger
from fishbook.ledger.comparison import judge
from fishbook.methods.stock_reduction import fit
from fishbook.reproductions.chatham_rise import REPORT, biology, indices, removals
from fishbook.reproductions.roughy_1995.biomass import biomass_table


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_table_22_is_reproduced_at_the_reports_own_size(seed):
    taken = removals()
    fits = {
        f"Assumption {n}": fit(biology(), taken.index, taken, indices(n), seed=seed) for n in (1, 2, 3, 4)
    }
    assert {(stock.draws, len(stock.sampled_virgin_biomass)) for stock in fits.values()} == {(20_000, 5000)}
    cells = judge(ledger.load(REPORT).entry("table-22"), biomass_table(fits)).cells
    # Assumption 4 moves with the cap on exploitation, which the report does not print.
    assert cells["status"].tolist() == ["reproduced"] * 12 + ["approximated"] * 4

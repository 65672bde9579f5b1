import re
import subprocess
import sys


def test_a_strategy_is_added_and_compared_in_under_25_lines(root):
    path = root / "examples" / "own_strategy.py"
    assert len(path.read_text().splitlines()) < 25
    printed = subprocess.check_output([sys.executable, path], encoding="utf-8")
    rows = re.findall(r"(best|consensus|median_plan)\W+?(\d+\.\d+)\W+?(-?\d+\.\d+)", printed)
    assert [name for name, _, _ in rows] == ["best", "consensus", "median_plan"]
    (_, best, _), _, (_, own, difference) = rows
    assert abs(float(own) - float(best) - float(difference)) < 1e-3 < abs(float(difference))

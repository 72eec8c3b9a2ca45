"""Write greenbook.csv from the snapshot: .venv/bin/python examples/make_greenbook.py"""

from pathlib import Path

import numpy as np
import pandas as pd

from asymloss import read_table

SNAPSHOT = Path(__file__).resolve().parents[1] / "data/snapshot"


def greenbook() -> str:
    output = read_table(SNAPSHOT / "GDPC1_2005.csv", ["GDPC1"])["GDPC1"].to_period("Q")
    growth = 400 * np.log(output).diff()
    books = read_table(SNAPSHOT / "greenbook_by_meeting.csv", ["gRGDP1", "gRGDP2"])
    written = books.index - pd.Timedelta(days=6)
    midpoint = books.index.to_period("Q").start_time + pd.DateOffset(months=1, days=14)
    books = books.iloc[np.argsort(abs(written - midpoint), kind="stable")].to_period("Q")
    books = books[~books.index.duplicated()]
    columns = {
        "growth": growth,
        "greenbook_1": books["gRGDP1"].shift(1, freq="Q"),
        "greenbook_2": books["gRGDP2"].shift(2, freq="Q"),
        "past_average": growth.rolling(8).mean().shift(2),
    }
    table = pd.DataFrame(columns).sort_index().dropna(subset="greenbook_1").round(3)
    return str(table.to_csv(index_label="quarter", lineterminator="\n"))


if __name__ == "__main__":
    Path(__file__).with_name("greenbook.csv").write_text(greenbook(), encoding="utf-8")

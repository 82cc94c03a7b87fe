import numpy as np
import plotly.graph_objects as go

from pages.jobs import store


def test_the_store_forgets_the_oldest_results():
    keys, value = [object() for _ in range(5)], np.empty(store.MAX_BYTES * 3 // 10, dtype=np.uint8)
    for key in keys:
        store.keep(key, value)
    assert [store.find(key) is value for key in keys] == [False, False, True, True, True]


def test_a_figure_weighs_at_least_its_numbers():
    assert store.weight(go.Figure(go.Heatmap(z=np.ones((500, 500))))) > 8 * 500 * 500

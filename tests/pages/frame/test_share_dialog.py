import pytest

from pages.frame.share_dialog import iframe, root_of


@pytest.mark.parametrize(
    ("url", "page", "root"),
    [
        ("http://lab.test:8501/", "Explore", "http://lab.test:8501"),
        ("https://lab.test/explore/", "Explore", "https://lab.test/explore"),
        ("https://lab.test/play/play", "Play", "https://lab.test/play"),
    ],
)
def test_the_views_lie_beside_the_pages_under_any_prefix(url, page, root):
    assert root_of(url, page) == root


def test_a_title_cannot_leave_its_attribute():
    assert 'title="&quot;&gt;&lt;b&gt;"' in iframe("http://lab.test/embed?s=2.z", '"><b>')

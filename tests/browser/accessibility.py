from axe_playwright_python.base import AXE_SCRIPT

RUN = """async () => (await axe.run({ resultTypes: ["violations"] })).violations.flatMap(
    ({ id, nodes }) => nodes.map((node) => [id, node.html.slice(0, 200), node.failureSummary]))"""


def axe_faults(page, await_theme=lambda theme: None):
    """What axe finds wrong with the page, in the light theme and in the dark."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    faults = []
    dark = page.evaluate("matchMedia('(prefers-color-scheme: dark)').matches")
    for theme in ("dark", "light") if dark else ("light", "dark"):  # A switch redraws everything.
        page.emulate_media(color_scheme=theme)
        await_theme(theme)
        page.evaluate("document.getAnimations().forEach(each => each.cancel())")
        faults += [(theme, *fault) for fault in page.evaluate(RUN)]
    return faults

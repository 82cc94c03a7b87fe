"""The Open dialog: doubt, switches, costs, pasted text and a table of nodes."""

from playwright.sync_api import expect

from pages.shell.addresses import scenario_at

DOUBTFUL = b"no,p,q,<b>r</b>,km\n1,a,b,c,2\n2,b,c,a,3\n3,c,d,b,4\n4,d,e,a,5\n"


def test_a_file_is_opened_by_answering_what_it_leaves_open(visit):
    visitor = visit()
    dialog = visitor.page.get_by_role("dialog")
    visitor.upload("pipes.csv", DOUBTFUL)
    expect(dialog.get_by_role("alert")).to_contain_text("not clear which columns")
    expect(dialog.get_by_role("alert")).not_to_contain_text("source=")
    expect(dialog.get_by_role("columnheader", name="<b>r</b>")).to_be_visible()
    for role, column in (("Target", "q"), ("Source", "p"), ("Weight", "km")):
        visitor.choose(role, column)
    visitor.button("Use these columns").click()
    expect(dialog).to_contain_text("5 nodes, 4 arcs")
    expect(dialog).to_contain_text("The input is a: it comes first")
    expect(dialog).to_contain_text("Dynamics were assumed")
    visitor.button("Make the edges two-way").click()
    expect(dialog).to_contain_text("5 nodes, 8 arcs")
    visitor.settle()
    dialog.get_by_role("radiogroup").get_by_text("By degree").click()
    expect(dialog).to_contain_text("Costs rise from 1 to 5")
    dialog.get_by_text("Add a table of nodes").click()
    table = {"name": "n.csv", "mimeType": "text/csv", "buffer": b"node,attack cost\na,7\n"}
    dialog.locator("input[type=file]").last.set_input_files(table)
    expect(dialog).to_contain_text("The table was applied")
    opened = scenario_at(visitor.link())
    assert (opened.dynamics.rule, opened.weights[1, 0]) == ("leaky", 2)
    assert opened.placement_costs.tolist() == [1, 5, 5, 5, 1]
    assert opened.attack_costs.tolist() == [7, 1, 1, 1, 1]

    visitor.upload("bad.csv", b"0,1\nnan,2\n")
    expect(dialog.get_by_role("alert")).to_contain_text("Line 2")
    assert scenario_at(visitor.link()) == opened

    dialog.get_by_label("Or paste a link").fill("-30 0\n30 -2")
    visitor.button("Open the text").click()
    expect(dialog).to_contain_text("looks like continuous-time rates")
    visitor.button("Show the network").click()
    expect(dialog).to_be_hidden()
    assert scenario_at(visitor.link()).dynamics.rule == "sampled"
    visitor.button("Undo").click()
    assert scenario_at(visitor.link()) == opened

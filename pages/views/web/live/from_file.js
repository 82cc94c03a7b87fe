// Starts the live page on the frames that its own file holds.

const [heading, stored] = ["heading", "frames"].map((id) => JSON.parse(byId(id).textContent));

const viewer = new Viewer(heading, (places) => {
  const cell = places.reduce((before, place, axis) => before * heading.sliders[axis].texts.length + place, 0);
  return Object.fromEntries(stored.cells[cell].map((part, index) => [stored.names[index], stored.parts[part]]));
});
if (heading.thinned) byId("actions").append(element("a", { href: "#below", textContent: "Some values are left out" }));
byId("actions").append(element("button", { textContent: "Present", onclick: () => viewer.presenter.show("present") }));
viewer.follow();

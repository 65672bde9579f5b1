"use strict";
// Draws the charts that Python has made, and ties them and the tables to their menus.

const byId = (id) => document.getElementById(id);

async function unpack(name) {
  const text = atob(byId(`data-${name}`).textContent);
  const bytes = new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

// Plotly takes a second to start, so the words and figures do not wait for it.
const shared = unpack("plotly").then((textContent) => {
  document.head.append(Object.assign(document.createElement("script"), { textContent }));
  return unpack("shared");
});
const byTouch = matchMedia("(pointer: coarse)").matches; // A finger must still scroll the page.

async function draw(element, data, layout = {}) {
  const { template, map } = await shared;
  const isMap = element.classList.contains("map");
  if (isMap) layout = { ...structuredClone(map), uirevision: 1, dragmode: !byTouch && "pan" };
  const buttons = { modeBarButtons: [["zoomIn2d", "zoomOut2d", "resetScale2d"]] };
  const config = { responsive: true, displaylogo: false, displayModeBar: isMap, ...buttons };
  await Plotly.react(element, data, { template, ...layout }, config);
}

// Those in sight are drawn first, and the others one by one, so that the page opens at once.
const undrawn = new Map();
const sight = new IntersectionObserver((entries) =>
  entries.forEach((entry) => entry.isIntersecting && drawFirst(entry.target)),
);

async function drawFirst(element) {
  const show = undrawn.get(element);
  if (undrawn.delete(element)) await show();
}

function keepDrawn(element, menus, show) {
  undrawn.set(element, show);
  sight.observe(element);
  menus.forEach((menu) => menu?.addEventListener("change", show));
}

addEventListener("load", async () => {
  for (const element of undrawn.keys()) {
    await new Promise((resume) => setTimeout(resume));
    await drawFirst(element);
  }
  document.body.dataset.drawn = "all";
});

for (const element of document.querySelectorAll("[data-chart]")) {
  const menu = byId(element.dataset.follows);
  keepDrawn(element, [menu], async () => {
    const { data, layout } = await unpack(element.dataset.chart + (menu ? `-${menu.value}` : ""));
    await draw(element, data, layout);
  });
}

for (const element of document.querySelectorAll("[data-when]")) {
  const menu = byId(element.dataset.when);
  menu?.addEventListener("change", () => (element.hidden = menu.value !== element.dataset.is));
}

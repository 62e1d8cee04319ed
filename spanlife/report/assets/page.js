"use strict";
// Draws the plots and scenes that are on show, and works the drop-down lists.

const drawings = JSON.parse(document.getElementById("drawings").textContent);

function styledAxis(axis) {
  return {
    gridcolor: "#e8ebf0", linecolor: "#98a2b3", zerolinecolor: "#c5ccd6", showline: true, ticks: "outside",
    tickcolor: "#98a2b3", automargin: true, exponentformat: "power", minorloglabels: "complete",
    hoverformat: ".4~g", tickfont: { size: axis.type === "log" ? 11 : 12 }, ...axis, title: { ...axis.title, standoff: 8, font: { size: 13 } },
  };
}

function figureOf(element) {
  const { data, layout } = structuredClone(drawings.plots[element.dataset.plot]);
  return {
    data,
    layout: {
      ...layout, xaxis: styledAxis(layout.xaxis), yaxis: styledAxis(layout.yaxis),
      font: { family: getComputedStyle(document.body).fontFamily, size: 13, color: "#1d2939" },
      margin: { l: 60, r: 16, t: 14, b: 46 }, separators: ".\u202f", hoverlabel: { namelength: -1 },
      legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom", font: { size: 12 } },
    },
    config: { responsive: true, displaylogo: false, modeBarButtons: [["toImage", "zoom2d", "pan2d", "resetScale2d"]] },
  };
}

function draw(element) {
  if (element.dataset.plot) return Plotly.newPlot(element, figureOf(element));
  return drawScene(element, drawings.scenes[element.dataset.scene], drawings.arrays);
}

// Plotly does not redraw for the width of paper. A copy that scales is printed in its place.
async function addPrintCopy(element) {
  const halved = element.parentElement.matches(".columns > :not(:only-child)");
  const src = await Plotly.toImage(figureOf(element), { format: "svg", width: halved ? 480 : 960, height: 330 });
  element.after(Object.assign(new Image(), { className: "plot-print", alt: "", src }));
}

async function onceEach(selector, step, action) {
  for (const element of document.querySelectorAll(selector)) {
    if (element.dataset[step] || !element.matches(selector)) continue;
    element.dataset[step] = "started";
    await action(element);
    element.dataset[step] = "done";
    await new Promise((resume) => setTimeout(resume));  // The page stays alive meanwhile.
  }
}

async function drawVisible() {
  await onceEach(":is(.plot, .scene):not(.closed *)", "drawn", draw);
  await onceEach(".scene:not(.closed:not(.printed) *)", "drawn", draw);
  await onceEach(".plot:not(.closed:not(.printed) *)", "copied", addPrintCopy);
}

// Lists that offer the same name move together, and follow a click on a marker of that name.
function choose(name) {
  for (const choice of document.querySelectorAll(".choice")) {
    const list = choice.querySelector("select");
    const chosen = [...list.options].findIndex((option) => option.value === name);
    if (chosen < 0) continue;
    list.selectedIndex = chosen;
    choice.querySelectorAll(":scope > .option").forEach((option, index) => option.classList.toggle("closed", index !== chosen));
  }
  for (const row of document.querySelectorAll("[data-pick]")) row.classList.toggle("chosen", row.dataset.pick === name);
  drawVisible();
}

const announce = (name) => document.dispatchEvent(new CustomEvent("pick", { detail: name }));

for (const list of document.querySelectorAll(".choice > label > select")) {
  list.selectedIndex = 0;  // A browser may restore the choice from before a reload.
  list.addEventListener("change", () => announce(list.value));
}
for (const row of document.querySelectorAll("[data-pick]")) row.onclick = () => announce(row.dataset.pick);
for (const element of document.querySelectorAll(".listing")) new Listing(element, drawings.listings[element.dataset.listing]);
document.addEventListener("pick", (event) => choose(event.detail));
drawVisible().then(() => { document.body.dataset.ready = "true"; });

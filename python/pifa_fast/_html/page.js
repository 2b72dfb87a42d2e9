// Draws the figures that Python laid out. Text from the user arrives escaped for plotly.
"use strict";

const report = JSON.parse(document.getElementById("report-data").textContent);
const byId = (id) => document.getElementById(id);
const isTouch = matchMedia("(pointer: coarse)").matches;
const EYE = { x: 0.8, y: -1.35, z: 1.55 };
const PATTERN_COLOURS = [
  [0, "#1b0c41"], [0.35, "#5b1a7e"], [0.6, "#b5367a"], [0.8, "#f1703f"], [0.92, "#fbb03b"], [1, "#f9ee7a"],
];
const AXES = ["x", "y", "z"];

function draw(id, figure, buttons) {
  const layout = {
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#1c2530" },
    hoverlabel: { bgcolor: "#fff", bordercolor: "#9aa3ad", font: { color: "#1c2530" } },
    ...(isTouch ? { dragmode: false } : {}), // so that a finger scrolls the page
    ...figure.layout,
  };
  const config = {
    displaylogo: false,
    responsive: true,
    scrollZoom: false,
    showTips: false,
    modeBarButtons: [[...buttons, "toImage"]],
    toImageButtonOptions: { filename: id, scale: 2 },
    ...((isTouch && !layout.scene) || layout.polar ? { displayModeBar: false } : {}),
  };
  return Plotly.react(id, figure.data, layout, config);
}

function coloured([low, high], colorscale) {
  const colorbar = { thickness: 12, len: 0.7, x: 1, xpad: 6, outlinewidth: 0 };
  return { cmin: low, cmax: high, colorscale, colorbar, hoverinfo: "text" };
}

function antennaFigure(view) {
  const [mesh, ...others] = report.antenna.data;
  if (!view.current) return report.antenna;
  const levels = view.current.flatMap((level) => [level, level]); // a cell is two triangles
  const painted = {
    ...mesh,
    ...coloured(view.currentRange, "Viridis"),
    intensity: levels.map((level) => Math.min(Math.max(level, view.currentRange[0]), view.currentRange[1])),
    intensitymode: "cell",
    text: levels.map((level) => `${level.toFixed(1)} dB over 1 A/m`),
    flatshading: true,
    lighting: { ambient: 1, diffuse: 0, specular: 0, fresnel: 0 },
  };
  return { data: [painted, ...others], layout: report.antenna.layout };
}

function patternFigure(view, part) {
  const gains = view.gains[part];
  const [floor, top] = view.range;
  const columns = 360 / view.step + 1;
  const mesh = { type: "mesh3d", x: [], y: [], z: [], i: [], j: [], k: [], text: [] };
  gains.forEach((gain, index) => {
    const [row, column] = [Math.floor(index / columns), index % columns];
    const [theta, phi] = [row, column].map((steps) => (steps * view.step * Math.PI) / 180);
    const radius = Math.max((gain - floor) / (top - floor), 0);
    mesh.x.push(radius * Math.sin(theta) * Math.cos(phi));
    mesh.y.push(radius * Math.sin(theta) * Math.sin(phi));
    mesh.z.push(radius * Math.cos(theta));
    mesh.text.push(`${gain.toFixed(2)} dBi<br>θ ${row * view.step}°, φ ${column * view.step}°`);
    if (row && column) {
      mesh.i.push(index, index);
      mesh.j.push(index - columns, index - columns - 1);
      mesh.k.push(index - columns - 1, index - 1);
    }
  });
  mesh.intensity = gains.map((gain) => Math.max(gain, floor));
  mesh.lighting = { ambient: 0.8, diffuse: 0.3, specular: 0.05, fresnel: 0 };

  const reach = 1.25;
  const tip = (axis) => Object.fromEntries(AXES.map((each) => [each, each === axis ? reach : 0]));
  const axes = { type: "scatter3d", mode: "lines", line: { color: "#444", width: 3 }, hoverinfo: "skip" };
  for (const each of AXES) axes[each] = AXES.flatMap((axis) => [0, tip(axis)[each], null]);
  const scene = { aspectmode: "manual", aspectratio: { x: 1.6, y: 1.6, z: 1.6 }, dragmode: "turntable" };
  scene.annotations = AXES.map((axis) => ({ ...tip(axis), text: axis, showarrow: false, yshift: 9, font: { size: 15 } }));
  for (const axis of AXES) scene[`${axis}axis`] = { visible: false, range: [-1.3, 1.3], showspikes: false };
  return {
    data: [{ ...mesh, ...coloured(view.range, PATTERN_COLOURS) }, axes],
    layout: { scene, showlegend: false, margin: { l: 0, r: 0, t: 0, b: 0 } },
  };
}

async function drawSolids() {
  const view = report.views[byId("view").selectedIndex];
  const figures = { antenna: antennaFigure(view), pattern: patternFigure(view, byId("part").value) };
  for (const [id, { data, layout }] of Object.entries(figures)) {
    const box = byId(id);
    const away = Math.max(1, (1.1 * box.clientHeight) / box.clientWidth);
    const center = { x: 0, y: 0, z: id === "antenna" ? -0.2 : 0 }; // which leaves room for labels
    const eye = Object.fromEntries(AXES.map((axis) => [axis, center[axis] + EYE[axis] * away]));
    const camera = box.layout ? box.layout.scene.camera : { eye, center };
    const figure = { data, layout: { ...layout, scene: { ...layout.scene, camera } } };
    await draw(id, figure, ["zoom3d", "pan3d", "tableRotation", "resetCameraLastSave3d"]);
  }
}

// The other figure looks from the same side, and keeps its own distance and centre.
function turnWith(leader, follower) {
  const offset = ({ eye, center }) => AXES.map((axis) => eye[axis] - (center?.[axis] ?? 0));
  byId(leader).on("plotly_relayout", (change) => {
    if (!change["scene.camera"]?.eye) return;
    const own = byId(follower).layout.scene.camera;
    const toward = offset(change["scene.camera"]);
    const scale = Math.hypot(...offset(own)) / Math.hypot(...toward);
    const eye = AXES.map((axis, index) => [axis, (own.center?.[axis] ?? 0) + scale * toward[index]]);
    Plotly.relayout(follower, { "scene.camera.eye": Object.fromEntries(eye) });
  });
}

function fitTo(isPaper) {
  document.body.classList.toggle("printing", isPaper);
  for (const box of document.querySelectorAll(".js-plotly-plot")) Plotly.relayout(box, { autosize: true });
}

async function drawAll() {
  for (const [id, figure] of Object.entries(report.figures)) {
    await draw(id, figure, figure.layout.xaxis ? ["zoom2d", "pan2d", "resetScale2d"] : []);
    await new Promise((resume) => setTimeout(resume)); // the page answers meanwhile
  }
  if (report.views.length) {
    await drawSolids();
    turnWith("antenna", "pattern");
    turnWith("pattern", "antenna");
    for (const id of ["view", "part"]) byId(id).addEventListener("change", drawSolids);
  }
  addEventListener("beforeprint", () => fitTo(true));
  addEventListener("afterprint", () => fitTo(false));
  document.body.dataset.drawn = "all";
}

drawAll();

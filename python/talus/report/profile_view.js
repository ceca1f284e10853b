// Draws the flow on its terrain, from the frames that player.py packs into the page.

const { runs, colours } = data;
const canvas = element("view"), pen = canvas.getContext("2d");
const stretch = element("stretch").querySelector("input");
const alone = runs.length === 1;
const MARGIN = { left: 58, right: 10, top: 10, bottom: 42 };
let view, pointer = null;

// Returns a function that gives the values of a frame.
function unpack(text, top, count) {
  const bytes = new DataView(decode(text).buffer);
  return (frame) => Array.from({ length: count },
    (_, i) => bytes.getUint16(2 * (frame * count + i), true) * top / 65535);
}

function heat(share) {
  const place = Math.min(share, 0.9999) * (colours.heat.length - 1), k = Math.floor(place);
  const channel = (colour, c) => parseInt(colour.slice(1 + 2 * c, 3 + 2 * c), 16);
  return `rgb(${[0, 1, 2].map((c) => Math.round(channel(colours.heat[k], c) * (k + 1 - place)
    + channel(colours.heat[k + 1], c) * (place - k)))})`;
}

function ticks(low, high, most) {
  const decade = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = decade * [1, 2, 5, 10].find((m) => (high - low) / (m * decade) <= most);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step);
}

// Sizes the canvas so that a metre is as long across as up.
function layOut() {
  const width = canvas.clientWidth, across = width - MARGIN.left - MARGIN.right;
  if (across <= 0) return; // hidden, as while the page is printed
  const [x0, x1] = data.worldX, [z0, z1] = data.worldZ;
  const up = Math.round(Math.min(Math.max(across * (z1 - z0) / (x1 - x0), 190), 440));
  const scale = Math.min(across / (x1 - x0), up / (z1 - z0));
  const left = x0 - (across / scale - (x1 - x0)) / 4, low = z0 - (up / scale - (z1 - z0)) / 4;
  const height = up + MARGIN.top + MARGIN.bottom, floor = MARGIN.top + up;
  view = { width, height, across, up, floor, scale, left, low,
           x: (x) => MARGIN.left + (x - left) * scale, y: (z) => floor - (z - low) * scale };
  canvas.style.height = `${height}px`;
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  draw();
}

function trace(points) {
  pen.beginPath();
  let down = false;
  for (const point of points) {
    if (point) pen[down ? "lineTo" : "moveTo"](...point);
    down = Boolean(point);
  }
}

function stroke(points, colour, width, dashes = []) {
  trace(points);
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineJoin: "round" });
  pen.setLineDash(dashes.map((length) => length * width));
  pen.stroke();
}

function fill(points, colour) {
  trace(points);
  pen.fillStyle = colour;
  pen.fill();
}

function write(text, x, y, textAlign, fillStyle = colours.muted) {
  Object.assign(pen, { textAlign, fillStyle, textBaseline: "middle",
                       font: `12px ${getComputedStyle(canvas).fontFamily}` });
  pen.fillText(text, x, y);
}

function surface(run, h) {
  const factor = stretch.checked ? data.exaggeration : 1;
  return h.map((value, i) => factor * value * run.column[i]).map((up, i) => [
    view.x(run.worldX[i] + up * Math.sin(run.tilt)), view.y(run.worldZ[i] + up * Math.cos(run.tilt))]);
}

const ground = (run) => surface(run, run.x.map(() => 0));
const isWet = (run, h, i) => h[i] > run.trace;
const outline = (run, h) => surface(run, h).map(
  (point, i) => [i - 1, i, i + 1].some((k) => isWet(run, h, k)) && point);

function nearest(run, x) {
  const after = run.worldX.findIndex((value) => value >= x);
  if (after <= 0) return after < 0 ? run.worldX.length - 1 : 0;
  return after - (x - run.worldX[after - 1] < run.worldX[after] - x);
}

function drawAxes() {
  const { left, low, across, up, floor, scale } = view;
  stroke([[MARGIN.left, MARGIN.top], [MARGIN.left, floor], [MARGIN.left + across, floor]],
         colours.muted, 1);
  for (const x of ticks(left, left + (across - 12) / scale, across / 70)) {
    stroke([[view.x(x), floor], [view.x(x), floor + 4]], colours.muted, 1);
    write(rounded(x, 10), view.x(x), floor + 14, "center");
  }
  for (const z of ticks(low, low + up / scale, up / 45)) {
    stroke([[MARGIN.left - 4, view.y(z)], [MARGIN.left, view.y(z)]], colours.muted, 1);
    write(rounded(z, 10), MARGIN.left - 7, view.y(z), "right");
  }
  write("Horizontal distance (m)", MARGIN.left + across / 2, floor + 33, "center", colours.ink);
  pen.rotate(-Math.PI / 2);
  write("Height (m)", -MARGIN.top - up / 2, 8, "center", colours.ink);
  pen.rotate(Math.PI / 2);
}

function drawSpeedScale() {
  const width = Math.min(170, view.across / 2.5), { worldZ } = runs[0];
  const x = worldZ.at(-1) > worldZ[0] ? MARGIN.left + 16 : view.width - MARGIN.right - width - 8;
  const gradient = pen.createLinearGradient(x, 0, x + width, 0);
  colours.heat.forEach((colour, k) => gradient.addColorStop(k / (colours.heat.length - 1), colour));
  fill([[x, 28], [x + width, 28], [x + width, 36], [x, 36]], gradient);
  write(`${data.speedName} (m/s)`, x, 17, "left", colours.ink);
  for (const speed of ticks(0, data.topSpeed, width / 36))
    write(rounded(speed), x + width * speed / data.topSpeed, 47, "center");
}

function drawBody(run, frame) {
  const h = run.h(frame), speed = run.speed(frame), top = surface(run, h), bed = ground(run);
  for (let i = 0; i + 1 < h.length; i++) {
    if (!isWet(run, h, i) && !isWet(run, h, i + 1)) continue;
    const colour = heat(speed[h[i] > h[i + 1] ? i : i + 1] / data.topSpeed);
    const slice = [bed[i], top[i], top[i + 1], bed[i + 1]];
    fill(slice, colour);
    stroke(slice, colour, 1); // closes the seams between slices
  }
}

function drawFront(run, frame) {
  if (run.frontWorld[frame] === null) return;
  const x = view.x(run.frontWorld[frame]), y = view.y(run.worldZ[nearest(run, run.frontWorld[frame])]);
  fill([[x, y + 3], [x - 5, y + 12], [x + 5, y + 12]], alone ? colours.ink : run.colour);
}

// What is said of a run under the picture: its front, or else the flow at the pointer.
function describe(run, frame) {
  if (!run.shown[frame]) return "ended earlier";
  const when = run.clock[frame] === data.clock[frame] ? "" : ` (t = ${run.clock[frame]} s)`;
  if (pointer === null)
    return (run.frontWorld[frame] === null ? "no front" : `front at ${run.front[frame]} m`) + when;
  const i = nearest(run, view.left + (pointer - MARGIN.left) / view.scale), h = run.h(frame);
  const speed = alone ? `, ${rounded(run.speed(frame)[i], 2)} m/s` : "";
  const flow = isWet(run, h, i) ? `${rounded(h[i], 2)} m thick${speed}` : "bare";
  return `${flow} at ${rounded(run.x[i], 4)} m${when}`;
}

function caption(run, frame) {
  const span = document.createElement("span");
  span.textContent = (alone ? "" : `${run.label}: `) + describe(run, frame);
  if (!alone) Object.assign(span.style, { borderLeftColor: run.colour,
                                          borderLeftStyle: run.dashes.length ? "dotted" : "solid" });
  return span;
}

function draw() {
  const frame = Number(slider.value);
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, view.width, view.height);
  pen.save();
  pen.beginPath();
  pen.rect(MARGIN.left, 0, view.across, view.floor);
  pen.clip();
  const bed = ground(runs[data.lowest]);
  fill([[bed[0][0], view.floor], ...bed, [bed[bed.length - 1][0], view.floor]], colours.ground);
  for (const run of runs.filter((run) => run.shown[frame])) {
    if (alone) drawBody(run, frame);
    else fill([...surface(run, run.h(frame)), ...ground(run).reverse()], `${run.colour}1c`);
  }
  stroke(outline(runs[0], runs[0].h(0)), colours.muted, 1, [4, 3]);
  for (const run of runs) stroke(ground(run), colours.edge, 1.2);
  for (const run of runs.filter((run) => run.shown[frame])) {
    if (!alone) stroke(outline(run, run.h(frame)), run.colour, 2, run.dashes);
    drawFront(run, frame);
  }
  if (pointer !== null) stroke([[pointer, 0], [pointer, view.floor]], colours.muted, 0.6);
  pen.restore();
  drawAxes();
  if (alone) drawSpeedScale();
  showClock(frame);
  element("state").replaceChildren(...runs.map((run) => caption(run, frame)));
}

for (const run of runs) {
  run.h = unpack(run.h, data.topH, run.x.length);
  run.speed = unpack(run.speed, data.topSpeed, run.x.length);
}
element("stretch").hidden = data.exaggeration === 1;
element("stretch").querySelector("span").textContent = `Thickness exaggerated × ${data.exaggeration}`;
stretch.addEventListener("change", draw);
canvas.addEventListener("pointermove", (event) => { pointer = event.offsetX; draw(); });
canvas.addEventListener("pointerleave", () => { pointer = null; draw(); });
addEventListener("resize", layOut);
layOut();

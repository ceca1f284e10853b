// Lays the frames that map_film.py packs over the page's two maps: thickness, and speed.
const { columns, rows, box, view } = data;
const colours = data.colours.map(decode);
const isSet = (bits, k) => bits[k >> 3] & (128 >> (k & 7));
const everWet = decode(data.reached);
const reached = Array.from({ length: columns * rows }, (_, k) => k).filter((k) => isSet(everWet, k));
const cells = Object.assign(document.createElement("canvas"), { width: columns, height: rows });
let pointer = null;

// The cells that are wet, from the south-west, and their bytes of thickness and of speed.
function unpack(frame) {
  const bytes = decode(data.frames[frame]), start = Math.ceil(reached.length / 8);
  const wet = reached.filter((_, k) => isSet(bytes, k));
  return { wet, fields: [bytes.subarray(start), bytes.subarray(start + wet.length)] };
}

function paint(canvas, wet, field, palette) {
  const image = new ImageData(columns, rows);
  wet.forEach((cell, k) => {
    const at = 4 * ((rows - 1 - Math.floor(cell / columns)) * columns + cell % columns);
    for (let c = 0; c < 3; c++) image.data[at + c] = palette[3 * field[k] + c];
    image.data[at + 3] = 255;
  });
  cells.getContext("2d").putImageData(image, 0, 0);
  canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
  canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
  const pen = canvas.getContext("2d"), scale = canvas.width / (view[1] - view[0]);
  pen.imageSmoothingEnabled = false;
  pen.drawImage(cells, (box[0] - view[0]) * scale, (view[3] - box[3]) * scale,
                (box[1] - box[0]) * scale, (box[3] - box[2]) * scale);
}

function describe(wet, fields) {
  if (pointer === null) return "Point at the flow to read its thickness and speed.";
  const column = Math.floor(columns * (pointer[0] - box[0]) / (box[1] - box[0]));
  const row = Math.floor(rows * (pointer[1] - box[2]) / (box[3] - box[2]));
  const k = column >= 0 && column < columns ? wet.indexOf(row * columns + column) : -1;
  const [h, speed] = fields.map((field, n) => (field[k] === 255 ? "≥ " : "") // the scale's end
    + rounded(n && !field[k] ? 0 : data.values[n][field[k] ?? 0], 2));
  const flow = k < 0 ? "bare" : `about ${h} m thick, ${speed} m/s`;
  return `${flow} at (${pointer.map((x) => x.toFixed(data.decimals).replace("-", "−")).join(", ")})`;
}

function draw() {
  const frame = Number(slider.value), { wet, fields } = unpack(frame);
  canvases.forEach((canvas, k) => paint(canvas, wet, fields[k], colours[k]));
  showClock(frame);
  element("state").textContent = describe(wet, fields);
}

const canvases = Array.from(document.querySelectorAll("#player .panels figure"), (figure) => {
  const canvas = figure.appendChild(document.createElement("canvas"));
  for (const [side, share] of Object.entries(data.place)) canvas.style[side] = `${100 * share}%`;
  canvas.addEventListener("pointermove", ({ offsetX, offsetY }) => {
    pointer = [view[0] + (view[1] - view[0]) * offsetX / canvas.clientWidth,
               view[3] - (view[3] - view[2]) * offsetY / canvas.clientHeight];
    draw();
  });
  canvas.addEventListener("pointerleave", () => { pointer = null; draw(); });
  return canvas;
});
addEventListener("resize", draw);
draw();

// The controls of a film. The script that follows this one gives `draw`, for the slider's frame.
"use strict";

const element = (id) => document.getElementById(id);
const data = JSON.parse(element("frames").textContent);
const slider = element("time"), last = data.clock.length - 1;
const PLAY_SECONDS = 7;
let playing = null;

const decode = (text) => Uint8Array.from(atob(text), (c) => c.charCodeAt(0));
const rounded = (value, digits = 3) => String(Number(value.toPrecision(digits))).replace("-", "−");

function showClock(frame) {
  element("clock").textContent = `t = ${data.clock[frame]} s`;
  slider.setAttribute("aria-valuetext", `${data.clock[frame]} seconds`);
}

function pause() {
  cancelAnimationFrame(playing);
  playing = null;
  element("play").textContent = "Play";
}

function play() {
  const from = Number(slider.value) % last || 0, began = performance.now();
  const advance = () => {
    slider.value = Math.floor(from + last * (performance.now() - began) / 1000 / PLAY_SECONDS);
    draw();
    if (Number(slider.value) < last) playing = requestAnimationFrame(advance);
    else pause();
  };
  element("play").textContent = "Pause";
  advance();
}

slider.max = last;
slider.value = data.opening;
element("player").hidden = false;
element("play").addEventListener("click", () => (playing === null ? play() : pause()));
slider.addEventListener("input", () => { pause(); draw(); });

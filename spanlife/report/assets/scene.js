"use strict";
// One 3D view: its tools, its legend, the markers and lines over the mesh, and the mouse.

const inflated = new Map();

// An array is stored deflated, as the differences between successive rows: all their lowest bytes, then the next.
function inflate(arrays, key) {
  if (key === null) return null;
  if (!inflated.has(key)) {
    const { type, width, data } = arrays[key];
    const bytes = Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    inflated.set(key, new Response(stream).arrayBuffer().then((buffer) => {
      const planes = new Uint8Array(buffer), Values = type === "int16" ? Int16Array : Uint32Array;
      const values = new Values(planes.length / Values.BYTES_PER_ELEMENT), count = values.length;
      for (let index = 0; index < planes.length; index++) values[index % count] |= planes[index] << 8 * Math.floor(index / count);
      for (let index = width; index < values.length; index++) values[index] += values[index - width];
      return values;
    }));
  }
  return inflated.get(key);
}

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

async function drawScene(element, scene, arrays) {
  if (!Renderer.shared()) {
    add(element, "p", { className: "legend", textContent: "The 3D view needs WebGL 2, which this browser has turned off." });
    return;
  }
  const mesh = { size: scene.size };
  for (const [part, key] of Object.entries(scene.mesh)) mesh[part] = await inflate(arrays, key);
  const shapes = await Promise.all(scene.shapes.map((shape) => inflate(arrays, shape.key)));
  element.view = new View(element, scene, mesh, shapes, await inflate(arrays, scene.values));
}

class View {
  constructor(element, scene, mesh, shapes, values) {
    Object.assign(this, { element, scene, mesh, shapes, values, shape: 0, phase: Math.PI / 2, picked: null });
    this.edges = scene.edges;
    // A stretch acts as a marker while it is picked.
    this.stretches = scene.stretches.map(([name, colour, position, points]) => ({ name, label: name, kind: "weld", colour, position, points, facts: [] }));
    this.seeThrough = scene.seeThrough || Boolean(scene.shapes[0]?.local);
    this.playing = shapes.length > 0 && !matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.addTools(add(element, "div", { className: "tools" }));
    this.canvas = add(element, "canvas");
    this.canvas.style.aspectRatio = scene.aspect;
    if (shapes.length > 1) this.addGallery(add(element, "div", { className: "gallery" }));
    this.aim(scene.camera);
    this.addLegend(add(element, "div", { className: "legend" }));
    this.card = add(element, "div", { className: "picked", hidden: true });
    this.listen();
    this.draw();
  }

  // Until the reader moves it, the camera is fitted anew whenever the canvas changes its shape.
  aim(framing) {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    this.framing = framing;
    this.aspect = width ? width / height : this.scene.aspect;
    this.camera = new Camera(framing, (1 - this.closeUpShare) * this.aspect);
    this.centre();
  }

  centre() {
    this.camera.target = this.framing.target;
    this.camera.pan(-this.closeUpShare * this.aspect / 2, 0, 1);
  }

  // The part of the canvas that the close-up takes beside the whole model, until the reader zooms or moves it.
  get closeUpShare() { return this.scene.closeUp && this.framing === this.scene.camera ? 0.5 : 0; }

  drawCloseUp(pen, paint) {
    const whole = { camera: this.camera, width: this.width }, width = this.closeUpShare * this.width;
    const { azimuth, elevation } = this.camera;
    Object.assign(this, { width, camera: Object.assign(new Camera(this.scene.closeUp, width / this.height), { azimuth, elevation }) });
    pen.save();
    pen.translate(whole.width - width, 0);
    pen.beginPath();
    pen.rect(0, 0, width, this.height);
    pen.clip();
    Object.assign(pen, { fillStyle: "#fff" }).fill();
    paint();
    for (const marker of [...this.scene.markers].reverse()) this.drawMarker(pen, marker);
    Object.assign(pen, { strokeStyle: "#fff", lineWidth: 8 }).strokeRect(0, -8, width + 8, this.height + 16);
    Object.assign(pen, { fillStyle: "#fffffff2" }).fillRect(10, 8, pen.measureText("Close-up").width + 10, 20);
    Object.assign(pen, { fillStyle: "#1d2939" }).fillText("Close-up", 15, 22.5);
    pen.restore();
    Object.assign(this, whole);
  }

  // Paper cannot move, so it shows the first shapes side by side.
  addGallery(gallery) {
    const camera = new Camera(this.scene.camera, this.scene.aspect);
    const width = 720, height = Math.round(width / this.scene.aspect);
    this.shapes.slice(0, 6).forEach((shift, index) => {
      const { palette, swing, shapes } = this.scene;
      const picture = Renderer.shared().draw(this.mesh, camera, { width, height, shift, palette, swing, seeThrough: shapes[index].local });
      const cell = add(gallery, "div", { textContent: shapes[index].name });
      add(cell, "img", { src: picture.toDataURL(), alt: "" });
    });
  }

  zoom(...how) {
    this.framing = null;
    this.camera.zoom(...how);
  }

  addTools(tools) {
    const toggle = (label, name) => {
      const holder = add(tools, "label");
      const box = add(holder, "input", { type: "checkbox", name, checked: this[name] });
      box.onchange = () => { this[name] = box.checked; this.phase = Math.PI / 2; this.redraw(); };
      holder.append(" " + label);
    };
    if (this.shapes.length) {
      const list = add(tools, "select", { ariaLabel: "Shape" });
      for (const shape of this.scene.shapes) add(list, "option", { textContent: shape.name });
      list.onchange = () => {
        this.shape = list.selectedIndex;
        this.seeThrough = this.scene.shapes[this.shape].local;
        for (const box of tools.querySelectorAll("[name=seeThrough]")) box.checked = this.seeThrough;
        this.redraw();
      };
      toggle("Animate", "playing");
    }
    if (this.mesh.triangles.length) {
      toggle("Mesh", "edges");
      toggle("See through", "seeThrough");
    }
    const button = (textContent, action) => add(tools, "button", { textContent, onclick: () => { action(); this.redraw(); } });
    button("+", () => this.zoom(1.5, 0, 0, 1)).ariaLabel = "Zoom in";
    button("−", () => this.zoom(1 / 1.5, 0, 0, 1)).ariaLabel = "Zoom out";
    if (this.scene.closeUp) button("Close-up", () => this.aim(this.scene.closeUp));
    button("Reset", () => this.aim(this.scene.camera));
    const picks = [...this.scene.markers, ...this.stretches].some((marker) => marker.kind === "weld") ? " · click a weld" : "";
    add(tools, "span", { className: "hint", textContent: `Drag to turn · Shift-drag to move · Ctrl-wheel to zoom${picks}` });
  }

  addLegend(legend) {
    for (const { label, colours, ticks } of this.scene.scales) {
      add(legend, "span", { textContent: label });
      const bar = add(legend, "div", { className: "bar" });
      const stops = colours.map((colour, band) => `rgb(${colour}) 0 ${100 * (band + 1) / colours.length}%`);
      add(bar, "div").style.background = `linear-gradient(to right, ${stops})`;
      const row = add(bar, "p");
      for (const textContent of ticks) add(row, "span", { textContent });
    }
    for (const { label, colour, kind } of this.scene.keys) {
      const key = add(legend, "span", { className: "key" });
      add(key, "i", { className: kind }).style.background = colour;
      key.append(label);
    }
  }

  listen() {
    const { canvas } = this;
    let last = null, travel = 0;
    canvas.onpointerdown = (event) => { canvas.setPointerCapture(event.pointerId); last = event; travel = 0; };
    canvas.onpointermove = (event) => {
      if (!last) {
        const marker = this.markerAt(event);
        canvas.style.cursor = marker ? "pointer" : "";
        canvas.title = marker ? marker.name : "";
        return;
      }
      const dx = event.clientX - last.clientX, dy = event.clientY - last.clientY;
      const moves = event.shiftKey || event.buttons > 1;
      if (moves) this.camera.pan(dx, dy, canvas.clientHeight);
      else this.camera.turn(dx, dy);
      if (this.closeUpShare && !moves) this.centre();
      else this.framing = null;
      travel += Math.hypot(dx, dy);
      last = event;
      this.redraw();
    };
    canvas.onpointercancel = () => { last = null; };
    canvas.onpointerup = (event) => {
      last = null;
      if (travel > 4) return;
      this.pick(this.markerAt(event));
      if (this.picked) document.dispatchEvent(new CustomEvent("pick", { detail: this.picked.name }));
    };
    canvas.oncontextmenu = (event) => event.preventDefault();
    canvas.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;  // A plain wheel scrolls the page.
      event.preventDefault();
      const factor = Math.exp(-0.01 * Math.max(-25, Math.min(25, event.deltaY)));
      const { clientWidth: width, clientHeight: height } = canvas;
      this.zoom(factor, event.offsetX - width / 2, event.offsetY - height / 2, height);
      this.redraw();
    }, { passive: false });
    document.addEventListener("pick", ({ detail }) => {
      const named = [...this.scene.markers, ...this.stretches].find((marker) => marker.name === detail);
      if (named && this.picked?.name !== detail) this.pick(named);
    });
    new ResizeObserver(() => { if (this.framing) this.aim(this.framing); this.redraw(); }).observe(canvas);
    new IntersectionObserver((entries) => { this.onScreen = entries.at(-1).isIntersecting; this.redraw(); }).observe(canvas);
    addEventListener("beforeprint", () => { this.phase = Math.PI / 2; this.draw(); });
  }

  onCanvas(point) { return this.camera.project(point, this.width, this.height); }

  markerAt({ offsetX, offsetY }) {
    let nearest = null, least = 14;
    for (const marker of this.scene.markers) {
      const [x, y] = this.onCanvas(marker.position);
      const distance = Math.hypot(x - offsetX, y - offsetY);
      if (marker.name && distance < least) [nearest, least] = [marker, distance];
    }
    return nearest?.kind === "weld" ? nearest : this.stretchAt(offsetX, offsetY) ?? nearest;
  }

  // Of those that are about as near, the one that matters most.
  stretchAt(x, y) {
    let nearest = null, least = 10;
    for (const stretch of this.stretches) {
      (stretch.drawn ?? []).forEach(([u, v], index, points) => {
        const [du, dv] = index ? [points[index - 1][0] - u, points[index - 1][1] - v] : [0, 0];
        const share = Math.max(0, Math.min(1, ((x - u) * du + (y - v) * dv) / (du * du + dv * dv || 1)));
        const distance = Math.hypot(u + share * du - x, v + share * dv - y);
        if (distance < least - 2) [nearest, least] = [stretch, distance];
      });
    }
    return nearest;
  }

  drawStretches(pen) {
    const [right, top] = this.camera.axes(), { target, halfHeight } = this.camera, scale = this.height / (2 * halfHeight);
    const [left, middle] = [this.width / 2 - scale * dot(right, target), this.height / 2 + scale * dot(top, target)];
    pen.lineCap = "round";
    for (const stretch of [...this.stretches].reverse()) {
      stretch.drawn = stretch.points.map((point) => [left + scale * dot(right, point), middle - scale * dot(top, point)]);
      if (!stretch.drawn.length) continue;
      pen.beginPath();
      pen.moveTo(...stretch.drawn[0]);
      for (const [x, y] of stretch.drawn) pen.lineTo(x + 0.01, y);
      const lineWidth = (stretch.drawn.length > 1 ? 2.5 : 6) * (this.stretches.length > 500 ? 0.75 : 1.2);
      Object.assign(pen, { strokeStyle: stretch.colour, lineWidth: stretch === this.picked ? 2 * lineWidth : lineWidth }).stroke();
    }
  }

  pick(marker) {
    this.picked = marker;
    this.card.hidden = !marker?.facts.length;
    this.card.replaceChildren();
    if (marker) {
      add(this.card, "strong", { textContent: marker.name });
      const list = add(this.card, "dl", { className: "facts" });
      for (const [label, value] of marker.facts) {
        const row = add(list, "div");
        add(row, "dt", { textContent: label });
        add(row, "dd", { textContent: value });
      }
    }
    this.redraw();
  }

  redraw() {
    this.waiting ||= requestAnimationFrame((now) => {
      this.waiting = 0;
      const moving = this.playing && this.onScreen;
      if (moving) this.phase = now / 300;
      this.draw();
      if (moving) this.redraw();
    });
  }

  draw() {
    const { canvas, scene } = this;
    const renderer = Renderer.shared();
    if (!renderer) return;
    // A view that is not on show has no size, yet it is printed.
    Object.assign(this, { width: canvas.clientWidth || 1100, height: canvas.clientHeight || 1100 / scene.aspect });
    const ratio = this.playing ? devicePixelRatio : Math.max(devicePixelRatio, 1.5);
    const width = Math.round(ratio * this.width), height = Math.round(ratio * this.height);
    Object.assign(canvas, { width, height });
    const pen = canvas.getContext("2d");
    const paint = () => pen.drawImage(renderer.draw(this.mesh, this.camera, {
      width: Math.round(ratio * this.width), height, shift: this.shapes[this.shape], values: this.values, palette: scene.palette,
      swing: scene.swing * Math.sin(this.phase), edges: this.edges, seeThrough: this.seeThrough, toeInk: scene.toeInk,
    }), 0, 0, Math.round(ratio * this.width) / ratio, height / ratio);
    pen.scale(ratio, ratio);
    paint();
    pen.lineJoin = "round";
    pen.font = `13px ${getComputedStyle(canvas).fontFamily}`;
    for (const { points, colour } of scene.lines) {
      pen.beginPath();
      for (const point of points) pen.lineTo(...this.onCanvas(point).slice(0, 2));
      Object.assign(pen, { strokeStyle: colour, lineWidth: this.width < 600 ? 1.2 : 2 }).stroke();
    }
    this.drawStretches(pen);
    const labels = this.placeLabels(pen);
    for (const { x, y, left, top, width } of labels) {
      pen.beginPath();
      pen.moveTo(x, y);
      pen.lineTo(Math.max(left, Math.min(x, left + width)), top + 10);
      Object.assign(pen, { strokeStyle: "#475467", lineWidth: 1 }).stroke();
    }
    // The first marker matters most, so it is drawn last, on top.
    for (const marker of [...scene.markers].reverse()) this.drawMarker(pen, marker);
    if (this.picked?.points) this.drawMarker(pen, this.picked);
    for (const { marker, left, top, width } of labels) {
      Object.assign(pen, { fillStyle: "#fffffff2" }).fillRect(left, top, width, 20);
      Object.assign(pen, { strokeStyle: "#b8c0cc", lineWidth: 1 }).strokeRect(left, top, width, 20);
      Object.assign(pen, { fillStyle: "#1d2939" }).fillText(marker.label, left + 5, top + 14.5);
    }
    if (this.closeUpShare) this.drawCloseUp(pen, paint);
    if (this.width >= 600 && this.mesh.triangles.length) this.drawAxes(pen);
  }

  drawMarker(pen, marker) {
    const [x, y] = this.onCanvas(marker.position);
    const corners = { support: [[0, 0], [7, 12], [-7, 12]], point: [[0, -7], [7, 0], [0, 7], [-7, 0]] }[marker.kind];
    const radius = (marker.kind === "weld" ? (this.scene.markers.length > 30 ? 6 : 8) : 4.5) * (this.width < 600 ? 0.7 : 1);
    pen.beginPath();
    if (corners) for (const [dx, dy] of corners) pen.lineTo(x + dx, y + dy);
    else pen.arc(x, y, marker === this.picked ? radius + 4 : radius, 0, 2 * Math.PI);
    pen.closePath();
    const outline = marker.kind === "weld" ? "#1d2939" : "#fff";
    Object.assign(pen, { fillStyle: marker.colour, strokeStyle: outline, lineWidth: marker === this.picked ? 3 : 1.2 });
    pen.fill();
    pen.stroke();
  }

  // Each label takes the nearest place that hides no marker and no other label.
  placeLabels(pen) {
    const spots = this.scene.markers.map((marker) => this.onCanvas(marker.position)), labels = [];
    for (const marker of new Set([this.picked, ...this.scene.markers.filter((each) => each.labelled)])) {
      if (!marker) continue;
      const [x, y] = this.onCanvas(marker.position);
      if (x < 0 || x > this.width) continue;
      const width = pen.measureText(marker.label).width + 10;
      const left = Math.max(1, Math.min(x - 0.7 * width, this.width - width - 1));
      const free = (top) => top > 0 && top < this.height - 20
        && spots.every(([u, v]) => u < left - 8 || u > left + width + 8 || v < top - 12 || v > top + 28)
        && labels.every((box) => Math.abs(box.top - top) > 22 || box.left > left + width || left > box.left + box.width);
      const below = [22, 46, 70, 94].map((gap) => y + gap), above = below.map((top) => 2 * y - top - 20);
      const top = (marker.kind === "weld" ? [...below, ...above] : [...above, ...below]).find(free);
      if (top !== undefined) labels.push({ marker, x, y, left, top, width });
    }
    return labels;
  }

  drawAxes(pen) {
    const [right, top] = this.camera.axes();
    const x = 46, y = this.height - 46;
    pen.beginPath();
    pen.arc(x, y, 41, 0, 2 * Math.PI);
    if (this.scene.closeUp) Object.assign(pen, { fillStyle: "#ffffffd0" }).fill();
    Object.assign(pen, { strokeStyle: "#667085", fillStyle: "#475467", lineWidth: 1.2, textAlign: "center", textBaseline: "middle" });
    [..."xyz"].forEach((name, axis) => {
      pen.beginPath();
      pen.moveTo(x, y);
      pen.lineTo(x + 24 * right[axis], y - 24 * top[axis]);
      pen.stroke();
      pen.fillText(name, x + 33 * right[axis], y - 33 * top[axis]);
    });
  }
}

"use strict";

const CHOSEN = "#d9480f", POCKET = "#2f9e44", TIGHT = "#f59f00", TERMINAL = "#1864ab";
const WITNESS = "#1c7ed6";

function draw(parent, tag, attributes) {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent.appendChild(element);
}

function plural(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

// Every position of the slider: the iterations, reverse deletion, then the witnesses.
function framesOf(story) {
  const order = [...story.free, ...story.iterations.flatMap(step => step.tight)];
  const frames = [];
  let chosen = story.free.length;
  story.iterations.forEach((step, number) => {
    chosen += step.tight.length;
    frames.push({phase: "iteration", number, step, chosen});
  });
  for (let at = order.length - 1; at >= story.free.length; at--) {
    frames.push({phase: "deletion", chosen, decided: at, node: order[at]});
  }
  frames.push({phase: "deletion", chosen, decided: 0});
  if (story.witnesses.length) frames.push({phase: "witnesses", chosen, decided: 0});
  for (const witness of story.witnesses) frames.push({phase: "witnesses", chosen, decided: 0, witness});
  return {order, frames};
}

function describe(story, frame, kept) {
  const {step, node, witness} = frame;
  if (step) {
    const pocket = step.pocket.length
      ? ` in a pocket of ${plural(step.pocket.length, "node")}` +
        (story.connects ? "" : ` with ${plural(step.contacts.length, "contact")}`)
      : "";
    return `Iteration ${frame.number}: ${plural(step.raised.length, story.connects ? "set" : "face")}` +
      ` raised by ${step.alpha}${pocket}. Tight: ${plural(step.tight.length, "node")}.` +
      ` c_M(H) = ${step.met}. The bound is now ${step.bound}.`;
  }
  if (node !== undefined) {
    return `Reverse deletion: ${story.tips[node]}, is ${kept.has(node) ? "needed and stays" : "dropped"}.`;
  }
  if (frame.phase === "deletion") return "Reverse deletion is done, and the solution is minimal.";
  if (witness) return `The witness of ${story.tips[witness.node]}, has no other chosen node on it.`;
  return `The ${plural(story.witnesses.length, "witness cycle")}, darker where they nest.` +
    " Each meets the solution in one node, and no two cross.";
}

function drawShape(stage, story, shape, colour, opacity) {
  const r = story.radius;
  if (!story.connects) {
    draw(stage, "path", {
      d: shape.path, fill: colour, "fill-opacity": opacity, "fill-rule": "evenodd",
      stroke: colour, "stroke-width": Math.max(1.5, r / 2.5),
    });
    return;
  }
  draw(stage, "path", {
    d: shape.path, fill: "none", stroke: colour, "stroke-opacity": opacity * 1.4 || 0.35,
    "stroke-width": Math.max(6, 2.4 * r),
  });
  for (const node of opacity > 0.2 || shape.solid === false ? shape.nodes : []) {
    const [cx, cy] = story.points[node];
    draw(stage, "circle", {cx, cy, r: Math.max(2.5, 0.55 * r), fill: colour});
  }
}

function drawEdges(stage, story, chosen) {
  const paths = {gone: "", there: "", bought: ""};
  const priced = story.points.length > story.own;
  story.lines.forEach((line, at) => {
    const edge = at % story.edges.length, ends = story.edges[edge].filter(end => chosen.has(end));
    const bought = priced ? chosen.has(story.own + edge) : story.connects && ends.length === 2;
    paths[bought ? "bought" : !story.connects && ends.length ? "gone" : "there"] += line;
  });
  const thin = Math.min(1.6, Math.max(0.6, story.radius / 4));
  const styles = {gone: ["#e4e8ec", thin], there: ["#8794a1", thin], bought: [CHOSEN, 2.5 * thin]};
  for (const [kind, [stroke, width]] of Object.entries(styles)) {
    draw(stage, "path", {d: paths[kind], fill: "none", stroke, "stroke-width": width});
  }
}

function drawNodes(stage, story, frame, chosen, dropped) {
  const step = frame.step || {pocket: [], contacts: [], tight: [frame.node ?? frame.witness?.node]};
  const [pocket, contacts, tight, marked, free] =
    [step.pocket, step.contacts, step.tight, story.marked, story.free].map(nodes => new Set(nodes));
  const r = Math.max(2.5, 0.8 * story.radius), priced = story.points.length > story.own;
  story.points.forEach(([cx, cy], node) => {
    const ring = (stroke, radius) => draw(stage, "circle", {cx, cy, r: radius, fill: "none", stroke, "stroke-width": 3});
    if (contacts.has(node)) ring(POCKET, r + 6);
    if (tight.has(node)) ring(TIGHT, r + 2.5);
    const solid = chosen.has(node) && !(priced && story.connects && free.has(node));
    if (node >= story.own && !pocket.has(node) && !dropped.has(node) && !tight.has(node)) return;
    const size = marked.has(node) ? 1.2 * r : solid || dropped.has(node) ? r : 0.6 * r;
    const style = {
      fill: marked.has(node) && story.connects ? TERMINAL : solid ? CHOSEN : pocket.has(node) ? POCKET : "#fff",
      stroke: marked.has(node) ? TERMINAL : solid || (dropped.has(node) && !free.has(node)) ? CHOSEN : pocket.has(node) ? POCKET : "#8794a1",
      "stroke-width": Math.max(1, r / 5),
    };
    const shape = marked.has(node)
      ? draw(stage, "rect", {x: cx - size, y: cy - size, width: 2 * size, height: 2 * size, ...style})
      : draw(stage, "circle", {cx, cy, r: size, ...style});
    draw(shape, "title", {}).textContent = story.tips[node];
  });
}

function setUpPlayer(player) {
  const story = JSON.parse(player.nextElementSibling.textContent);
  const {order, frames} = framesOf(story), kept = new Set(story.kept);
  const [slider, stage, status, play] = ["input", ".stage", ".status", ".play"].map(name => player.querySelector(name));
  const bars = [...player.closest("section").querySelectorAll(".bar")];
  const jumps = [...player.querySelectorAll(".jump")];
  stage.setAttribute("viewBox", `0 0 ${story.box.join(" ")}`);
  slider.max = frames.length - 1;

  function show(position) {
    const frame = frames[slider.value = position];
    const dropped = new Set(order.slice(frame.decided ?? order.length).filter(node => !kept.has(node)));
    const chosen = new Set(order.slice(0, frame.chosen).filter(node => !dropped.has(node)));
    stage.replaceChildren();
    for (const shape of frame.step?.raised.map(at => story.shapes[at]) ?? []) {
      drawShape(stage, story, shape, "#4c9be0", shape.solid ? 0.26 : 0);
    }
    if (frame.phase === "witnesses") {
      for (const witness of frame.witness ? [frame.witness] : story.witnesses) {
        drawShape(stage, story, witness, WITNESS, frame.witness ? 0.25 : 0.1);
      }
    }
    // A node that is just going tight still has its edges, so that its raised faces are whole.
    const earlier = new Set(order.slice(0, frame.chosen - (frame.step?.tight.length ?? 0)));
    drawEdges(stage, story, frame.step && !story.connects ? earlier : chosen);
    drawNodes(stage, story, frame, chosen, frame.phase === "deletion" ? dropped : new Set());
    status.textContent = describe(story, frame, kept);
    const bar = Math.floor(frame.number / Math.ceil(story.iterations.length / bars.length));
    bars.forEach((element, at) => element.classList.toggle("current", at === bar));
    jumps.forEach(button => button.classList.toggle("current", button.dataset.phase === frame.phase));
  }

  let timer = null;
  function setPlaying(playing) {
    clearInterval(timer);
    const advance = () => +slider.value < frames.length - 1 ? show(+slider.value + 1) : setPlaying(false);
    timer = playing ? setInterval(advance, Math.max(80, Math.min(700, 30000 / frames.length))) : null;
    play.textContent = playing ? "Pause" : "Play";
  }
  play.onclick = () => {
    if (timer === null && +slider.value === frames.length - 1) show(0);
    setPlaying(timer === null);
  };
  slider.oninput = () => show(+slider.value);
  for (const button of jumps) {
    const first = frames.findIndex(frame => frame.phase === button.dataset.phase);
    button.disabled = first < 0;
    button.onclick = () => show(first);
  }
  show(0);
}

function makeSortable(table) {
  const headings = [...table.tHead.rows[0].cells], body = table.tBodies[0];
  headings.forEach((heading, column) => heading.onclick = () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    headings.forEach(other => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    body.append(...[...body.rows].sort((first, second) => {
      const [a, b] = [first.cells[column], second.cells[column]];
      if (!("value" in a.dataset)) return sign * a.textContent.localeCompare(b.textContent);
      const [x, y] = [+a.dataset.value, +b.dataset.value];
      return isNaN(x) || isNaN(y) ? isNaN(x) - isNaN(y) : sign * (x - y);
    }));
  });
}

document.querySelectorAll(".player").forEach(setUpPlayer);
document.querySelectorAll("table").forEach(makeSortable);

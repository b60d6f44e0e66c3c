// The seat map: rows from the front, wrapped into as many columns as give the largest seats.

import { count, faults, looks, setText, wordsFor } from "./words.js";

const map = document.getElementById("map");
const legend = document.getElementById("legend");
const tiles = new Map();
let plan = { rows: [], letters: [] };

function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

// The server passes on only names such as 12C.
function arrange(names) {
  const sorted = (values, order) => [...new Set(values)].sort(order);
  return {
    rows: sorted(names.map((name) => name.slice(0, -1)), (a, b) => a - b),
    letters: sorted(names.map((name) => name.slice(-1))),
  };
}

function layOut() {
  const { rows, letters } = plan;
  const labelPX = 30, headPX = 20, gapPX = 3, leastPX = 15;
  let best = { size: -Infinity };
  for (let columns = 1; columns <= 8; columns++) {
    const perColumn = Math.max(1, Math.ceil(rows.length / columns));
    const width = Math.min(170, (map.clientWidth / columns - labelPX) / letters.length);
    const height = Math.min(150, (map.clientHeight - headPX) / perColumn);
    // Where nothing fits, the map scrolls down, never sideways.
    if (columns > 1 && width < leastPX) break;
    const size = Math.min(width, height);
    if (size > best.size) best = { size, perColumn, width, height };
  }
  const width = Math.floor(Math.min(best.width, Math.max(best.height, leastPX) * 1.6));
  const height = Math.floor(Math.max(leastPX, Math.min(best.height, width * 1.4)));
  const detail = width >= 100 && height >= 100 ? "words" : width >= 44 && height >= 44 ? "names" : "marks";
  map.className = detail;
  map.style.setProperty("--width", `${width}px`);
  map.style.setProperty("--height", `${height}px`);
  map.style.setProperty("--gap", `${detail === "marks" ? gapPX - 1 : gapPX * 2}px`);
  map.style.setProperty("--across", letters.length);

  const blocks = [];
  for (let first = 0; first < rows.length; first += best.perColumn) {
    const block = element("div", "block");
    block.append(...["", ...letters].map((letter) => element("span", "letter", letter)));
    for (const row of rows.slice(first, first + best.perColumn)) {
      block.append(element("span", "row", row));
      block.append(...letters.map((letter) => tiles.get(row + letter) ?? element("span", "")));
    }
    blocks.push(block);
  }
  map.replaceChildren(...blocks);
}

function newTile(name) {
  const tile = element("button", "seat");
  tile.dataset.seat = name;
  tile.append(element("b", "name", name), element("i", "mark"), element("span", "state"));
  return tile;
}

function lookOf(state, level, blind) {
  if (level) return [level, looks[level].label + (state === "offline" ? ", offline" : "")];
  if (blind) return ["unknown", looks.unknown.label];
  return wordsFor(state);
}

// showSeats shows each seat's alert, or else its state. While the page is
// blind no seat looks well. It returns the number of seats with each look and fault.
export function showSeats(seats, details, seatLevels, blind) {
  if (seats.size !== tiles.size || [...seats.keys()].some((name) => !tiles.has(name))) {
    tiles.clear();
    for (const name of seats.keys()) tiles.set(name, newTile(name));
    plan = arrange([...seats.keys()]);
    layOut();
  }
  const totals = {};
  for (const [name, state] of seats) {
    const [look, words] = lookOf(state, seatLevels.get(name), blind);
    const lacks = Object.keys(faults).filter((fault) => !blind && details.get(name)?.[fault]);
    for (const key of [look, ...lacks]) totals[key] = (totals[key] ?? 0) + 1;
    const tile = tiles.get(name), label = [`Seat ${name}: ${words}`, ...lacks.map((fault) => faults[fault].label)].join(". ");
    if (tile.title === label) continue;
    tile.title = tile.ariaLabel = label;
    tile.className = ["seat", look, ...lacks].join(" ");
    tile.querySelector(".mark").textContent = looks[look].mark;
    tile.querySelector(".state").textContent = words;
  }
  for (const item of legend.children) {
    const total = totals[item.dataset.look] ?? 0;
    item.hidden = total === 0 && !["watched", "unsure", "away", "offline"].includes(item.dataset.look);
    setText(item.querySelector("b"), String(total));
  }
  setText(document.getElementById("seat-count"), count(seats.size, "seat"));
  return totals;
}

for (const [look, { mark, label }] of Object.entries({ ...looks, ...faults })) {
  const item = element("li", "");
  item.dataset.look = look;
  item.append(element("i", `seat ${look}`, mark), element("b", ""), label);
  legend.append(item);
}
new ResizeObserver(layOut).observe(map);

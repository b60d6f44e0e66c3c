// The panel for one seat or the whole cabin. It lies over the map, never over an alert.

import { count, explanations, faults, kindOf, orders, results, setText, wordsFor } from "./words.js";

const $ = (id) => document.getElementById(id);
const panel = $("panel"), answerMS = 10000, successMS = 60000;
// Buttons appear under the finger, and a double tap must not reach them.
const doubleTapMS = 800;
let cabin = { seats: new Map(), details: new Map(), alerts: [], blind: true };
// The seat on show, or "" for the whole cabin; the order that waits to be
// confirmed; and the last order sent for each seat and for the cabin.
let subject, asked, openedAt;
const sent = new Map();

function open(name) {
  subject = name;
  openedAt = performance.now();
  asked = undefined;
  draw();
  panel.focus();
}

// An order is for the turns that the seats were in at the first tap.
function ask(action) {
  const names = subject ? [subject] : [...cabin.seats.keys()];
  const turns = Object.fromEntries(names.map((name) => [name, cabin.details.get(name)?.turn ?? "none"]));
  asked = { action, turns, at: performance.now() };
  if (!orders[action].question) send();
  draw();
}

async function send() {
  const order = { ...asked, at: performance.now(), results: new Map() };
  asked = undefined;
  sent.set(subject, order);
  draw();
  try {
    const response = await fetch(`orders/${order.action}`, { method: "POST", body: JSON.stringify(order.turns), signal: AbortSignal.timeout(answerMS) });
    if (!response.ok) throw new Error(response.statusText);
    order.id = await response.text();
  } catch {
    order.lost = true;
  }
  draw();
}

function collect(order) {
  for (const name of Object.keys(order.turns)) {
    const detail = cabin.details.get(name);
    if (order.id && detail?.id === order.id && detail.result) order.results.set(name, detail.result);
  }
}

// outcome returns a class and the words for it.
function outcome(order) {
  if (!order) return ["", ""];
  const names = Object.keys(order.turns), { label, done } = orders[order.action];
  const left = names.filter((name) => order.results.get(name) !== "done");
  const waiting = !order.lost && order.results.size < names.length && performance.now() - order.at < answerMS;
  if (waiting) return ["", `${label}: waiting for the ${subject ? "seat" : "seats"}…`];
  if (left.length === 0) return ["done", `✓ ${subject ? `Seat ${subject} has` : `${count(names.length, "seat")} of ${names.length}`} ${done}.`];
  if (subject) return ["undone", `✕ ${label}: ${results.get(order.results.get(subject)) ?? results.get("unanswered")}`];
  return ["undone", `✕ Only ${names.length - left.length} of ${count(names.length, "seat")} ${done}. ` +
    `Not confirmed: ${left.slice(0, 20).join(", ")}${left.length > 20 ? " and more" : ""}. Tap a seat to try again.`];
}

function describe() {
  if (!subject) return ["Whole cabin", "Begin a flight when new passengers have boarded, and end it when they leave."];
  if (cabin.blind) return ["No news", "This page is not connected, so the seat's state is unknown."];
  const state = cabin.seats.get(subject), detail = cabin.details.get(subject) ?? {};
  const lacks = Object.keys(faults).filter((fault) => detail[fault]).map((fault) => faults[fault].explanation);
  const alert = cabin.alerts.find((alert) => alert.seat === subject && alert.state === "raised");
  if (alert && state !== "offline") return [kindOf(alert).title, ["This seat has an alert: see its card.", ...lacks].join(" ")];
  return [wordsFor(state)[1], [explanations.get(state) ?? explanations.get("other"), ...lacks].join(" ")];
}

function draw() {
  // A seat's next order replaces its answer, so answers are kept as they pass.
  sent.forEach(collect);
  // An old success may be about an earlier passenger.
  for (const [name, order] of sent) if (performance.now() - order.at > successMS && outcome(order)[0] === "done") sent.delete(name);
  panel.hidden = subject === undefined;
  if (panel.hidden) return;
  const [state, explanation] = describe(), [tone, words] = outcome(sent.get(subject));
  setText($("panel-title"), subject ? `Seat ${subject}: ${state}` : state);
  setText($("panel-state"), explanation);
  setText($("outcome"), asked ? "" : words);
  $("outcome").className = tone;
  $("choices").hidden = Boolean(asked);
  $("confirmation").hidden = !asked;
  for (const button of $("choices").children) {
    button.hidden = !subject && !orders[button.dataset.action].cabin;
    button.disabled = performance.now() - openedAt < doubleTapMS;
  }
  if (!asked) return;
  setText($("question"), orders[asked.action].question(subject ? `seat ${subject}` : "every seat"));
  setText($("confirm"), orders[asked.action].confirm);
  $("confirm").disabled = performance.now() - asked.at < doubleTapMS;
}

export function showPanel(seats, details, alerts, blind) {
  cabin = { seats, details, alerts, blind };
  $("whole-cabin").hidden = seats.size === 0;
  draw();
}

for (const [action, { label }] of Object.entries(orders)) {
  const button = Object.assign(document.createElement("button"), { textContent: label, onclick: () => ask(action) });
  button.dataset.action = action;
  $("choices").append(button);
}
$("map").onclick = (event) => {
  const tile = event.target.closest(".seat");
  if (tile) open(tile.dataset.seat);
};
$("whole-cabin").onclick = () => open("");
$("confirm").onclick = send;
$("cancel").onclick = () => open(subject);
$("close").onclick = () => open(undefined);
panel.onkeydown = (event) => {
  if (event.key === "Escape") open(undefined);
};

// Follows the server's stream of updates, and shows the cabin as it now is.

import { byNeed, showCards } from "./cards.js";
import { showSeats } from "./map.js";
import { showPanel } from "./panel.js";
import { sound } from "./sound.js";
import { count, levelOf, levels, setText } from "./words.js";

// The server writes every 2 s. A dead wireless link gives no error, only silence.
const silenceMS = 6000, retryMS = 2000;

const $ = (id) => document.getElementById(id);
const seats = new Map(), details = new Map(), alerts = new Map();
let server = "connecting", linked = false, run;
let stream, watchdog, pending;

function apply(update) {
  if (update.whole) {
    // Each run of the server has keys of its own.
    if (update.run !== run) showCards([], seats, true);
    run = update.run;
    seats.clear();
    details.clear();
    alerts.clear();
  }
  for (const [name, state] of Object.entries(update.seats ?? {})) seats.set(name, state);
  for (const [name, detail] of Object.entries(update.details ?? {})) details.set(name, detail);
  for (const alert of update.alerts ?? []) {
    alerts.set(alert.key, { ...alert, level: levelOf(alert), raisedAt: performance.now() - alert.age_ms });
  }
  for (const key of update.gone ?? []) alerts.delete(key);
  server = "up";
  linked = update.linked;
  $("simulated").hidden = !update.simulated;
  $("overflow").hidden = !update.overflow;
}

function connect() {
  stream = new EventSource("events");
  stream.onerror = lose;
  stream.onmessage = (message) => {
    expect(lose, silenceMS);
    apply(JSON.parse(message.data));
    pending ??= setTimeout(show, 30);
  };
  expect(lose, silenceMS);
}

function expect(action, ms) {
  clearTimeout(watchdog);
  watchdog = setTimeout(action, ms);
}

function lose() {
  stream.close();
  server = "lost";
  show();
  expect(connect, retryMS);
  // A stream does not tell why it failed, and a new token needs a new login.
  fetch("events", { method: "HEAD", signal: AbortSignal.timeout(retryMS) })
    .then((response) => response.status === 401 && location.assign("login"), () => {});
}

function showLink(blind) {
  document.body.classList.toggle("blind", blind);
  $("lost").hidden = !blind || server === "connecting";
  setText($("link"), !blind ? "✓ Connected" : server === "connecting" ? "Connecting…" : "✕ Not connected");
  setText($("lost-why"), (server === "lost" ? "This tablet cannot reach the cabin server." : "The cabin server cannot reach the seats.") +
    " Watch the passengers yourself.");
}

function headline(sorted, waiting) {
  if (waiting.length === 0) return sorted.length === 0 ? "Alerts" : `${count(sorted.length, "alert")}, acknowledged`;
  const names = [...new Set(waiting.map((alert) => alert.seat))];
  return `${count(waiting.length, "alert")} waiting: ${names.slice(0, 6).join(", ")}${names.length > 6 ? " and more" : ""}`;
}

function coverage({ watched = 0, breathing = 0 }) {
  return `A heartbeat is seen in ${watched} of ${count(seats.size, "seat")}` +
    (breathing > 0 ? `, and only breathing in ${breathing}.` : ".") +
    (watched + breathing === seats.size ? "" : " Nothing is known about the others.");
}

function show() {
  pending = undefined;
  const blind = server !== "up" || !linked;
  const sorted = [...alerts.values()].sort(byNeed);
  const waiting = sorted.filter((alert) => !alert.acknowledged);
  const seatLevels = new Map();
  for (const { seat, level } of sorted) {
    const known = seatLevels.get(seat);
    if (!known || levels[level].rank < levels[known].rank) seatLevels.set(seat, level);
  }
  showLink(blind);
  document.body.classList.toggle("alerting", sorted.length > 0);
  showCards(sorted, seats, blind);
  const totals = showSeats(seats, details, seatLevels, blind);
  showPanel(seats, details, sorted, blind);

  setText($("headline"), headline(sorted, waiting));
  setText($("calm-title"), blind ? "Alerts unknown" : seats.size === 0 ? "No seat has reported" : "No alerts");
  setText($("calm-detail"), blind || seats.size === 0 ? "No seat is being watched." : coverage(totals));
  document.title = (waiting.length > 0 ? `(${waiting.length}) Seat ${waiting[0].seat} · ` : "") + "Cabin heart watch";
  sound(waiting.find((alert) => alert.level !== "advisory")?.level ?? ($("lost").hidden ? "" : "lost"));
}

setInterval(show, 500);
connect();
show();

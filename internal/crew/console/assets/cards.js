// A card for each alert. What a seat sent only ever becomes textContent.

import { drawStrip } from "./strip.js";
import { ago, kindOf, levels, setText } from "./words.js";

const list = document.getElementById("alerts");
const cards = new Map();
const timeoutMS = 8000;
// A tap brings the next card under the finger, and a double tap must not acknowledge that too.
const doubleTapMS = 800;
let tappedAt = -Infinity;

// Alerts that still sound come first; then by level, and the oldest first.
export function byNeed(a, b) {
  const quiet = (alert) => alert.acknowledged || alert.level === "advisory";
  const ended = (alert) => alert.state === "cleared";
  return quiet(a) - quiet(b) || levels[a.level].rank - levels[b.level].rank ||
    ended(a) - ended(b) || a.key - b.key;
}

async function acknowledge(card, key) {
  const failure = card.querySelector(".failure");
  failure.textContent = "";
  card.sentAt = tappedAt = performance.now();
  const response = await fetch(`alerts/${key}/acknowledge`, { method: "POST", signal: AbortSignal.timeout(timeoutMS) })
    .catch(() => null);
  if (!response?.ok) {
    card.sentAt = undefined;
    failure.textContent = "Not sent. Tell the other crew yourself, and try again.";
  }
}

async function loadStrip(card, key) {
  card.stripAsked = true;
  try {
    const response = await fetch(`alerts/${key}/strip`, { signal: AbortSignal.timeout(timeoutMS) });
    if (!response.ok) return;
    const strip = await response.json();
    if (card.withdrawn) return;
    card.querySelector(".scale").textContent = drawStrip(card.querySelector("svg"), strip);
    card.classList.add("drawn");
  } catch {
    card.stripAsked = false;
  }
}

function dropStrip(card) {
  card.withdrawn = card.stripAsked = true;
  card.classList.remove("drawn");
  card.querySelector("polyline").removeAttribute("points");
  card.querySelector(".scale").textContent = "The passenger declined, so the signal is erased.";
}

// Strips are fetched as their cards come into view, so many alerts at once stay cheap.
const inView = new IntersectionObserver((entries) => {
  for (const entry of entries) entry.target.inView = entry.isIntersecting;
  for (const [key, card] of cards) if (card.inView && !card.stripAsked) loadStrip(card, key);
});

function newCard(alert) {
  const card = document.getElementById("card").content.firstElementChild.cloneNode(true);
  const kind = kindOf(alert);
  card.classList.add(alert.level);
  card.dataset.seat = alert.seat;
  card.querySelector(".seat-name").textContent = alert.seat;
  card.querySelector(".priority").textContent = levels[alert.level].label;
  card.querySelector("h3").textContent = kind.title;
  card.querySelector(".action").textContent = kind.action;
  card.querySelector("button").addEventListener("click", () => acknowledge(card, alert.key));
  inView.observe(card);
  return card;
}

function note(alert, seatState) {
  if (alert.state === "interrupted") return "The seat stopped watching during this alert, so it may still be true. Check on the passenger.";
  if (alert.state === "cleared") return "This alert ended before anyone acknowledged it. Check on the passenger anyway.";
  if (seatState === "offline") return "The seat is offline, so this alert may still be true. Check on the passenger.";
  if (seatState === "no_contact") return "The passenger is no longer against the backrest, and may have slumped.";
  return "";
}

// showCards shows the alerts in the order given.
export function showCards(alerts, seats, blind) {
  const keys = new Set(alerts.map((alert) => alert.key));
  for (const [key, card] of cards) {
    if (keys.has(key)) continue;
    inView.unobserve(card);
    card.remove();
    cards.delete(key);
  }
  const top = list.firstElementChild;
  alerts.forEach((alert, i) => {
    if (!cards.has(alert.key)) cards.set(alert.key, newCard(alert));
    const card = cards.get(alert.key), button = card.querySelector("button");
    if (list.children[i] !== card) list.insertBefore(card, list.children[i] ?? null);
    const sending = performance.now() - card.sentAt < timeoutMS;
    card.classList.toggle("acknowledged", alert.acknowledged);
    button.disabled = alert.acknowledged || sending || performance.now() - tappedAt < doubleTapMS;
    setText(button, alert.acknowledged ? "✓ Acknowledged" : sending ? "Sending…" : `Acknowledge ${alert.seat}`);
    setText(card.querySelector(".age"), ago(performance.now() - alert.raisedAt));
    setText(card.querySelector(".note"), note(alert, seats.get(alert.seat)));
    setText(card.querySelector(".evidence"), alert.evidence);
    if (alert.withdrawn && !card.withdrawn) dropStrip(card);
    if (card.inView && !card.stripAsked && !blind) loadStrip(card, alert.key);
  });
  if (list.firstElementChild !== top) list.scrollTop = 0;
}

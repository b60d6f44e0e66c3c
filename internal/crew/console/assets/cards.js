// A card for each medical alert.

import { $, fromTemplate, get, post, setText, showList, timeoutMS } from "./dom.js";
import { newAnswers, showAnswers } from "./incidents.js";
import { levelMarks, waits } from "./levels.js";
import { showLive } from "./live.js";
import { drawStrip, eraseStrip } from "./strip.js";
import { checkButtons, onTap } from "./taps.js";
import { ago, has, say, sayOf } from "./words.js";

const list = $("alerts");
// nearCards are more than any screen shows.
const nearCards = 12;

async function acknowledge(card, key) {
  const failure = card.querySelector(".failure");
  failure.textContent = "";
  card.sentAt = performance.now();
  card.querySelector(".acknowledge").spent = true;
  if (await post(`alerts/${key}/acknowledge`)) return;
  card.sentAt = undefined;
  failure.textContent = say("card.not_sent");
}

async function loadStrip(card, key) {
  card.stripAsked = true;
  const strip = await get(`alerts/${key}/strip`);
  if (card.withdrawn) return;
  card.stripAsked = strip !== undefined;
  if (!strip) return;
  card.querySelector(".scale").textContent = drawStrip(card.querySelector(".onset svg"), strip);
  card.classList.add("drawn");
}

function dropStrip(card) {
  card.withdrawn = card.stripAsked = true;
  card.classList.remove("drawn");
  eraseStrip(card.querySelector(".onset svg"));
  card.querySelector(".scale").textContent = say("strip.erased");
}

// Only the cards in view fetch their signals and blink, so many alerts at once stay cheap.
const inView = new IntersectionObserver((entries) => {
  for (const { target: card, isIntersecting } of entries) {
    card.inView = card.classList.toggle("in-view", isIntersecting);
    if (card.inView) showCard(card, card.alert, card.cabin);
  }
  checkButtons();
});

function newCard(alert) {
  const card = fromTemplate("card");
  card.dataset.seat = alert.seat;
  card.querySelector(".seat-name").textContent = alert.seat;
  onTap(card.querySelector(".acknowledge"), () => acknowledge(card, alert.key));
  inView.observe(card);
  return card;
}

function advice(alert) {
  if (alert.level === "earlier") return say("advice.earlier");
  if (alert.priority === "urgent" && !has(`alert.${alert.kind}`)) return say("advice.other_urgent");
  return sayOf("advice", alert.kind);
}

// course returns the key of what has become of an alert or its seat, if that needs saying.
function course(alert, seatState) {
  if (alert.level === "earlier" || alert.level === "test") return "";
  if (alert.state === "interrupted" || alert.state === "cleared") return alert.state;
  return seatState === "offline" || seatState === "no_contact" ? seatState : "";
}

function note(alert, seatState) {
  const keys = [
    alert.reminder && "reminder",
    alert.answered_before && "answered_before",
    course(alert, seatState),
    alert.called && !alert.acknowledged && "called",
  ];
  return keys.filter(Boolean).map((key) => say(`card.${key}`)).join(" ");
}

function showButton(card, alert) {
  const button = card.querySelector(".acknowledge");
  const done = alert.acknowledged && !alert.reminder && !alert.answered_before;
  if (done) {
    card.sentAt = undefined;
    setText(card.querySelector(".failure"), "");
  }
  const sending = performance.now() - card.sentAt < timeoutMS;
  const offer = alert.answered_before ? "dismiss" : alert.reminder ? "acknowledge_again" : "acknowledge";
  button.spent = done || sending;
  button.classList.toggle("spent", button.spent);
  setText(button, say(`card.${done ? "acknowledged" : sending ? "sending" : offer}`, alert));
}

function showCard(card, alert, { seats, incidents, blind }) {
  const earlier = alert.level === "earlier", title = sayOf("alert", alert.kind);
  for (const level of Object.keys(levelMarks)) card.classList.toggle(level, level === alert.level);
  card.classList.toggle("acknowledged", !waits(alert));
  setText(card.querySelector(".priority"), `${levelMarks[alert.level]} ${say(`look.${alert.level}`)}`);
  setText(card.querySelector("h3"), earlier ? say("card.earlier", { alert: title }) : title);
  setText(card.querySelector(".age"), ago(performance.now() - alert.raisedAt, alert.age_unknown));
  setText(card.querySelector(".note"), note(alert, seats.get(alert.seat)));
  setText(card.querySelector(".action"), advice(alert));
  setText(card.querySelector(".onset .when"), say(earlier ? "strip.earlier" : "strip.onset"));
  setText(card.querySelector(".evidence"), alert.evidence);
  showButton(card, alert);

  if (alert.withdrawn && !card.withdrawn) dropStrip(card);
  if (card.inView && !card.stripAsked && !blind) loadStrip(card, alert.key);
  showLive(card.querySelector(".live"), alert, card.inView && !document.hidden);

  const incident = alert.acknowledged || alert.answered_before ? incidents.get(alert.incident) : undefined;
  if (incident && card.answers?.incident !== incident.id) {
    card.answers?.remove();
    card.answers = card.insertBefore(newAnswers(incident.id), card.querySelector(".onset"));
  }
  if (card.answers) card.answers.hidden = !incident;
  if (incident) showAnswers(card.answers, incident);
}

// showCards shows the alerts in the order given, and brings a new first one into view.
export function showCards(alerts, cabin) {
  const before = [...list.children];
  showList(list, alerts, (alert) => alert.key, newCard, (card, alert, place) => {
    // A distant card follows its alert at once, and all else when it comes into view.
    const distant = card.classList.toggle("distant", place >= nearCards);
    if (!distant || card.inView || alert !== card.alert) showCard(card, alert, cabin);
    Object.assign(card, { alert, cabin });
  });
  const waitsBelow = alerts.some((alert, i) => i > 0 && waits(alert) && !waits(alerts[i - 1]));
  $("alerts-pane").classList.toggle("waits-below", waitsBelow);
  for (const card of before) if (!card.isConnected) inView.unobserve(card);
  const first = list.firstElementChild, firstWaits = Boolean(first) && waits(alerts[0]);
  if (first && (first !== before[0] || firstWaits && !first.waited)) {
    for (const scroller of [$("cards"), document.querySelector("main")]) scroller.scrollTop = 0;
  }
  if (first) first.waited = firstWaits;
}

let reporting = false;

// reportShown tells the server which cards a person can see. It calls for help about the others.
export async function reportShown() {
  const cards = [...list.children].filter((card) => !card.reported);
  if (reporting || document.visibilityState !== "visible" || cards.length === 0) return;
  reporting = true;
  const taken = await post("alerts/shown", JSON.stringify(cards.map((card) => Number(card.dataset.key))));
  for (const card of cards) card.reported = taken;
  reporting = false;
}

$("headline").addEventListener("click", () => list.querySelector(".card:not(.acknowledged)")?.scrollIntoView());

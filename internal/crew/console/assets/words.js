// All that the page says about alerts and seats, for a reader with no medical training.

const arrest = "Go to the seat now. If they do not respond and are not breathing normally: " +
  "call for help, start CPR, and have the defibrillator (AED) brought.";
const unwell = "Go and ask how they feel. If they are faint, breathless or have chest pain, call for medical help.";

const kinds = {
  asystole: { title: "No heartbeat found", action: arrest },
  fibrillation: { title: "Heart may not be pumping", action: arrest },
  ventricular_tachycardia: {
    title: "Dangerously fast heartbeat",
    action: "Go to the seat now, call for medical help, and have the defibrillator (AED) brought. " +
      "If they are awake, stay with them: they may collapse. If they do not respond and are not breathing normally, start CPR.",
  },
  collapse: {
    title: "No heartbeat or breathing seen",
    action: "Go to the seat at once, and see whether they respond and are breathing normally. " +
      "If not, call for help and follow your emergency drill. The seat may only have lost its signal.",
  },
  bradycardia: { title: "Very slow heartbeat", action: unwell },
  tachycardia: { title: "Very fast heartbeat", action: unwell },
  irregular: { title: "Uneven heartbeat", action: "When you have a moment, ask whether they feel well." },
};

// A kind that has no words here must still show, and must not stop the page.
export function kindOf(alert) {
  if (Object.hasOwn(kinds, alert.kind)) return kinds[alert.kind];
  return { title: "Heart alert", action: alert.priority === "urgent" ? arrest : unwell };
}

// An alert's level sets its place, its look and its sound.
export const levels = {
  urgent: { rank: 0, label: "!!! Urgent" },
  collapse: { rank: 1, label: "!? Go and look now" },
  warning: { rank: 2, label: "!! Check soon" },
  advisory: { rank: 3, label: "! For information" },
};

// The level is the priority, except that a collapse cannot wait as other warnings can.
export function levelOf(alert) {
  return alert.kind === "collapse" ? "collapse" : alert.priority;
}

// A seat has one look. Each has a mark of its own, so that colour is never needed.
export const looks = {
  urgent: { mark: "!!!", label: "Urgent" },
  collapse: { mark: "!?", label: "Go and look now" },
  warning: { mark: "!!", label: "Check soon" },
  advisory: { mark: "!", label: "For information" },
  watched: { mark: "♥\uFE0E", label: "Heartbeat seen" },
  breathing: { mark: "≈", label: "Breathing, no ECG" },
  unsure: { mark: "?", label: "Cannot tell" },
  away: { mark: "–", label: "Empty or leaning forward" },
  idle: { mark: "■\uFE0E", label: "Not recording" },
  declined: { mark: "Ø", label: "Declined" },
  asking: { mark: "…", label: "Awaiting consent" },
  offline: { mark: "✕", label: "Offline or faulty" },
  unknown: { mark: "·", label: "No news" },
};

// The look and the words for each state of a seat without an alert.
export const states = {
  watching: ["watched", "Heartbeat seen"],
  breathing_no_ecg: ["breathing", "Breathing, no ECG"],
  searching: ["unsure", "No heartbeat seen yet"],
  moving: ["unsure", "Cannot tell: moving"],
  turbulence: ["unsure", "Cannot tell: turbulence"],
  saturated: ["unsure", "Cannot tell: poor signal"],
  noisy: ["unsure", "Cannot tell: poor signal"],
  no_contact: ["away", "Empty or leaning forward"],
  not_recording: ["idle", "Not recording"],
  declined: ["declined", "Declined"],
  awaiting_consent: ["asking", "Awaiting consent"],
  sensor_fault: ["offline", "Sensor fault"],
  offline: ["offline", "Offline"],
};
const otherState = ["unsure", "Cannot tell"];

// What the panel adds to a state's words.
export const explanations = new Map(Object.entries({
  watching: "The seat is watching this passenger's heartbeat.",
  breathing_no_ecg: "The seat feels regular breathing, but has lost the heart's signal (ECG). A pillow or a coat is often in the way. " +
    "Nothing needs doing: the seat alerts if the breathing stops, though it cannot see a slow or fast heartbeat.",
  no_contact: "Nobody is leaning on the backrest, so no heartbeat can be seen.",
  not_recording: "No flight is under way in this seat. It records nothing and raises no alerts.",
  declined: "The passenger has declined. The seat records nothing and raises no alerts. For a new passenger, end the flight and begin another.",
  awaiting_consent: "The seat records nothing and raises no alerts until the passenger agrees.",
  sensor_fault: "The heart sensor is not working, so the seat can raise no alerts.",
  offline: "The seat is switched off or cannot be reached. It cannot take a command.",
  other: "The seat is watching, but cannot make out a heartbeat just now.",
}));

// A fault goes with any look, as a corner of the seat.
export const faults = {
  no_pressure: { label: "No pressure sensors", explanation: "Its pressure sensors are not working, so it may miss an emergency." },
  not_storing: { label: "Cannot store", explanation: "It cannot store a recording. That does not stop alerts." },
};

// An order with a question needs a second tap. Only some go to the whole cabin.
export const orders = {
  decline: {
    label: "Passenger declines", confirm: "Stop and erase", done: "stopped, and the recording is erased",
    question: (where) => `Stop watching ${where}? This passenger's recording is erased for good, and the seat will raise no alerts.`,
  },
  consent: { label: "Passenger agrees", done: "noted that the passenger agrees" },
  begin: {
    label: "Begin a flight", confirm: "Begin", done: "taken the command to begin", cabin: true,
    question: (where) => `Begin a flight in ${where}? Where the last one was ended, the seat takes it that a new passenger has boarded, and forgets what the last one chose.`,
  },
  end: {
    label: "End the flight", confirm: "End", done: "ended the flight", cabin: true,
    question: (where) => `End the flight in ${where}? The recording is kept. There are no alerts until the next flight begins.`,
  },
};

// Why an order is not known to be done.
export const results = new Map(Object.entries({
  stale: "not done, because the seat had changed meanwhile. Check who is in it, and try again.",
  failed: "the seat tried and failed. Try again, and report it if it fails again.",
  offline: "not done, because the seat is offline. Try again when it is back.",
  unsent: "not confirmed, because the seats cannot be reached. Try again.",
  unanswered: "the seat has not answered, so take it as not done. Try again.",
}));

export function count(n, noun) {
  return `${n} ${noun}${n === 1 ? "" : "s"}`;
}

export function ago(ms) {
  const s = Math.max(0, Math.floor(ms / 1000));
  if (s < 60) return `${s} s ago`;
  if (s < 3600) return `${Math.floor(s / 60)} min ago`;
  return `${Math.floor(s / 3600)} h ${Math.floor(s / 60) % 60} min ago`;
}

// setText leaves an unchanged element alone, or a screen reader would repeat it.
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

// wordsFor returns the look and the words for a state, which may be unknown.
export function wordsFor(state) {
  return Object.hasOwn(states, state) ? states[state] : otherState;
}

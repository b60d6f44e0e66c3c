// All that the page says about alerts and seats, for a reader with no medical training.

const arrest = "Go to the seat now. If they do not respond and are not breathing normally: " +
  "call for help, start CPR, and have the defibrillator (AED) brought.";
const unwell = "Go and ask how they feel. If they are faint, breathless or have chest pain, call for medical help.";

export const kinds = {
  asystole: { title: "No heartbeat found", action: arrest },
  fibrillation: { title: "Heart may not be pumping", action: arrest },
  bradycardia: { title: "Very slow heartbeat", action: unwell },
  tachycardia: { title: "Very fast heartbeat", action: unwell },
  irregular: { title: "Uneven heartbeat", action: "When you have a moment, ask whether they feel well." },
};

export const priorities = {
  urgent: { rank: 0, label: "!!! Urgent" },
  warning: { rank: 1, label: "!! Check soon" },
  advisory: { rank: 2, label: "! For information" },
};

// A seat has one look. Each has a mark of its own, so that colour is never needed.
export const looks = {
  urgent: { mark: "!!!", label: "Urgent" },
  warning: { mark: "!!", label: "Check soon" },
  advisory: { mark: "!", label: "For information" },
  watched: { mark: "♥\uFE0E", label: "Heartbeat seen" },
  unsure: { mark: "?", label: "Cannot tell" },
  away: { mark: "–", label: "Empty or leaning forward" },
  offline: { mark: "✕", label: "Offline or faulty" },
  unknown: { mark: "·", label: "No news" },
};

// The look and the words for each state of a seat without an alert.
export const states = {
  watching: ["watched", "Heartbeat seen"],
  searching: ["unsure", "No heartbeat seen yet"],
  moving: ["unsure", "Cannot tell: moving"],
  turbulence: ["unsure", "Cannot tell: turbulence"],
  saturated: ["unsure", "Cannot tell: poor signal"],
  noisy: ["unsure", "Cannot tell: poor signal"],
  no_contact: ["away", "Empty or leaning forward"],
  sensor_fault: ["offline", "Sensor fault"],
  offline: ["offline", "Offline"],
};
export const otherState = ["unsure", "Cannot tell"];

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

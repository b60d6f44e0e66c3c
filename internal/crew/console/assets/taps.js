// A tap counts only on a button that has stood still for a moment. Otherwise it
// was aimed at what was there before, or is the second half of a double tap.

// A person needs about half a second to see a change and hold back a finger.
const stillMS = 700;
let pressedAt = 0, timer;

// placeOf includes what the button is about, since one that changes its meaning is as good as moved.
function placeOf(button) {
  // To ask for the place of a distant card's button would have the browser lay that card out.
  if (button.closest(".distant:not(.in-view)")) return "out of view";
  const { x, y, width, height } = button.getBoundingClientRect();
  return [x, y, width, height].map(Math.round).join() + (button.about ?? "");
}

// checkButtons disables each guarded button that has lately moved, or is marked as spent.
export function checkButtons() {
  const now = performance.now(), buttons = [...document.querySelectorAll("button.guarded")];
  for (const button of buttons) {
    const place = placeOf(button);
    if (place !== button.place) Object.assign(button, { place, stillSince: now });
  }
  let waitMS = Infinity;
  for (const button of buttons) {
    const leftMS = button.stillSince + stillMS - now;
    if (leftMS > 0) waitMS = Math.min(waitMS, leftMS);
    button.disabled = leftMS > 0 || Boolean(button.spent);
  }
  clearTimeout(timer);
  if (waitMS < Infinity) timer = setTimeout(checkButtons, waitMS + 1);
}

// onTap guards a button, and gives it its action.
export function onTap(button, action) {
  button.classList.add("guarded");
  button.disabled = true;
  button.addEventListener("click", (event) => {
    checkButtons();
    const byKeyboard = event.detail === 0;
    if (button.disabled || !byKeyboard && pressedAt < button.stillSince + stillMS) return event.preventDefault();
    button.stillSince = performance.now();
    action();
    checkButtons();
  });
}

addEventListener("pointerdown", () => { pressedAt = performance.now(); }, true);
addEventListener("scroll", checkButtons, true);
addEventListener("resize", checkButtons);

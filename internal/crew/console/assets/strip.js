// An ECG strip on the usual paper. The drawing's unit is its millimetre.

const mmPerS = 25, widthMM = 250, heightMM = 45;

function grid(stepMM) {
  let path = "";
  for (let x = 0; x <= widthMM; x += stepMM) path += `M${x} 0V${heightMM}`;
  for (let y = 0; y <= heightMM; y += stepMM) path += `M0 ${y}H${widthMM}`;
  return path;
}

// drawStrip draws the strip so that it ends at the right edge, and describes its scale.
export function drawStrip(svg, strip) {
  const { rate_hz: rateHz, unit } = strip, samples = strip.samples ?? [];
  const peak = samples.reduce((most, v) => Math.max(most, Math.abs(v)), 0) || 1;
  const fits = heightMM / 2 / peak;
  // A calibrated signal is never enlarged: a flat line must look flat.
  const gain = unit === "mV" ? [10, 5].find((g) => g <= fits) ?? 2.5 : fits;
  const points = samples.map((v, i) =>
    `${(widthMM - (samples.length - 1 - i) / rateHz * mmPerS).toFixed(2)},${(heightMM / 2 - v * gain).toFixed(2)}`);
  svg.setAttribute("viewBox", `0 0 ${widthMM} ${heightMM}`);
  svg.querySelector(".fine").setAttribute("d", grid(1));
  svg.querySelector(".bold").setAttribute("d", grid(5));
  svg.querySelector("polyline").setAttribute("points", points.join(" "));
  return `Large square: 0.2 s${unit === "mV" ? `, ${5 / gain} mV` : "; height not to scale"}.`;
}

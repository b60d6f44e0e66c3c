// What every part of the page does with elements and requests. Text only ever becomes textContent.

export const timeoutMS = 8000;

export const $ = (id) => document.getElementById(id);

export function element(tag, className = "", text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

export function fromTemplate(id) {
  return $(id).content.firstElementChild.cloneNode(true);
}

// setText leaves an unchanged element alone, or a screen reader would repeat it.
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

// showList gives list one child for each item, in order. A child keeps to its
// item's key for life, so that a button never comes to mean something else.
export function showList(list, items, keyOf, create, update) {
  const children = new Map([...list.children].map((child) => [child.dataset.key, child]));
  const keys = new Set(items.map((item) => String(keyOf(item))));
  for (const [key, child] of children) if (!keys.has(key)) child.remove();
  items.forEach((item, i) => {
    const key = String(keyOf(item)), child = children.get(key) ?? create(item);
    if (child.dataset.key !== key) child.dataset.key = key;
    if (list.children[i] !== child) list.insertBefore(child, list.children[i] ?? null);
    update(child, item, i);
  });
}

// post reports whether the server took the request.
export async function post(path, body) {
  const response = await fetch(path, { method: "POST", body, signal: AbortSignal.timeout(timeoutMS) }).catch(() => null);
  return Boolean(response?.ok);
}

// get returns null if the server has no such thing, and undefined if it could not say.
export async function get(path, limitMS = timeoutMS) {
  try {
    const response = await fetch(path, { signal: AbortSignal.timeout(limitMS) });
    if (response.ok) return await response.json();
    return response.status === 404 ? null : undefined;
  } catch {
    return undefined;
  }
}

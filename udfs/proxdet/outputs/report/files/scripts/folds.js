// What unfolds on request. A fold is filled when it is first opened, and stays open when the view changes.
import { element } from "./elements.js";

const opened = new Set();
const fillers = new WeakMap();

export function fold(key, summary, contentOf) {
  const details = element("details", {}, element("summary", { id: `fold-${key}` }, summary));
  const fill = () => {
    if (fillers.delete(details)) details.append(element("div", {}, contentOf()));
  };
  fillers.set(details, fill);
  details.ontoggle = () => {
    if (!details.isConnected) return;
    opened[details.open ? "add" : "delete"](key);
    if (details.open) fill();
  };
  if (opened.has(key)) {
    details.open = true;
    fill();
  }
  return details;
}

// Gives a function that closes again those that it opened.
export function unfoldAll() {
  const changed = [];
  for (let details = firstClosed(); details; details = firstClosed()) {
    details.open = true;
    fillers.get(details)?.();
    changed.push(details);
  }
  return () => {
    for (const details of changed) details.open = false;
  };
}

const firstClosed = () => document.querySelector("details:not([open])");

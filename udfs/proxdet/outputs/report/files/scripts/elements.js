// Elements, and figures as text. Text only ever enters the page as text.
import { packed } from "./data.js";

// A child that is false, null or undefined is left out.
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat(Infinity).filter(Boolean));
  return made;
}

export function svgElement(tag, attributes = {}, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export const byId = (id) => document.getElementById(id);
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const sentence = (text) => capital(text) + (/[.?]$/.test(text) ? "" : ".");
export const withMinus = (text) => text.replace(/(?<=^|[\s([])-(?=\d+\.\d)/g, "−");

function paragraph(className) {
  return (...children) => {
    const parts = children
      .flat()
      .filter(Boolean)
      .map((child) => (typeof child === "string" ? withMinus(child) : child));
    const spaced = parts.map((part, place) => (place && part.tagName !== "SUP" ? [" ", part] : part));
    return parts.length > 0 && element("p", { className }, spaced);
  };
}

export const [lead, said, caption, caveat] = ["lead", "said", "caption", "caveat"].map(paragraph);
export const subheading = (text) => element("h4", {}, text);
export const link = (text, onclick) => element("button", { type: "button", className: "link", onclick }, text);
export const isUnmeasured = (row, determinant) => row.unmeasured?.includes(determinant) ?? false;
export const fixed = (value, decimals) =>
  value
    .toFixed(decimals)
    .replace(/^-(?=[0.]*$)/, "")
    .replace("-", "−");
export const signed = (value, decimals = 0) => (value > 0 ? "+" : "") + fixed(value, decimals);
export const percent = (share) => `${fixed(100 * share, 0)}%`;
export const count = (number) => Math.round(number).toLocaleString("en");

export function figure(row, field, decimals, unit = "") {
  const reliability = `${field}_reliability` in row ? row[`${field}_reliability`] : row.reliability;
  if (reliability === "suppress") return "*";
  if (row[field] == null) return "–";
  if (field.startsWith("share_") && isUnmeasured(row, field.slice("share_".length))) return packed.words.notMeasured;
  const text = fixed(row[field], decimals) + unit;
  return reliability === "caution" ? `(${text})` : text;
}

export function interval(row, field, decimals) {
  const [low, high] = [row[`${field}_lower`], row[`${field}_upper`]];
  return low == null ? "" : `[${fixed(low, decimals)}, ${fixed(high, decimals)}]`;
}

export const withInterval = (row, field, decimals) =>
  `${figure(row, field, decimals)} ${interval(row, field, decimals)}`.trim();

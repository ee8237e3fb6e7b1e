// The one scale of all heat maps. It follows the square root, since a few large values would leave the rest in one shade.
import { html } from './dom.js';

const SHADES = 6;

/**
 * From 1 up, and 0 for nothing.
 * @param {number} value
 * @param {number} most
 */
export const shadeOf = (value, most) => Math.ceil(SHADES * Math.sqrt(value / (most || 1)));

/**
 * @param {number} most
 * @param {(value: number) => string} format
 */
export function shadeKey(most, format) {
  const steps = Array.from({ length: SHADES }, (_, shade) => html('i', { class: `step shade-${shade + 1}` }));
  return html('span', {}, '0 ', steps.slice(0, SHADES / 2), ` ${format(most / 4)} `, steps.slice(SHADES / 2), ` ${format(most)}`);
}

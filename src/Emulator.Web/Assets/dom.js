// Elements are made here and nowhere else, and text only ever becomes text nodes: no name can turn into markup.

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') {
      element.addEventListener(name.slice('on'.length), /** @type {EventListener} */ (value));
    } else if (value !== null && value !== undefined && (value !== false || name.startsWith('aria-'))) {
      element.setAttribute(name, String(value));
    }
  }
  return fill(element, children);
}

/**
 * Replaces an element's children. If that removes the focused one, its successor with the same data-key takes the focus.
 * @template {Element} T
 * @param {T} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  const focused = element.contains(document.activeElement) ? document.activeElement?.getAttribute('data-key') : null;
  const fragment = document.createDocumentFragment();
  /** @param {Child} child */
  const add = child => {
    if (Array.isArray(child)) {
      child.forEach(add);
    } else if (child !== null && child !== undefined && child !== false) {
      fragment.append(child instanceof Node ? child : String(child));
    }
  };
  add(children);
  element.replaceChildren(fragment);
  if (focused) {
    focus(element.querySelector(`[data-key="${CSS.escape(focused)}"]`));
  }
  return element;
}

/** @param {Element | null | undefined} element */
export function focus(element) {
  if (element instanceof HTMLElement || element instanceof SVGElement) {
    element.focus({ preventScroll: true });
  }
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return build(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return build(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

/**
 * @param {Child} label
 * @param {(event: MouseEvent) => unknown} onclick
 * @param {Attributes} attributes
 */
export function button(label, onclick, attributes = {}) {
  return html('button', { type: 'button', onclick, ...attributes }, label);
}

/**
 * @param {[value: string | number, text: string][]} options
 * @param {string | number} chosen
 * @param {(value: string) => unknown} choose
 * @param {Attributes} attributes
 */
export function select(options, chosen, choose, attributes = {}) {
  /** @type {HTMLSelectElement} */
  const element = html('select', { ...attributes, onchange: () => choose(element.value) },
    options.map(([value, text]) => html('option', { value, selected: value === chosen }, text)));
  return element;
}

/**
 * Attributes that make a shape act as a button, for the mouse and the keyboard.
 * @param {string} label
 * @param {(event: MouseEvent | KeyboardEvent) => unknown} act
 * @returns {Attributes}
 */
export function pressable(label, act) {
  return {
    role: 'button',
    tabindex: 0,
    'aria-label': label,
    onclick: act,
    onkeydown: (/** @type {KeyboardEvent} */ event) => {
      if (event.key === 'Enter' || event.key === ' ') {
        event.preventDefault();
        act(event);
      }
    },
  };
}

/** @param {Child[]} children */
export function hint(...children) {
  return html('p', { class: 'hint' }, children);
}

/** @type {Record<string, Point | undefined>} */
export const arrowKeys = {
  ArrowLeft: { x: -1, y: 0 }, ArrowRight: { x: 1, y: 0 }, ArrowUp: { x: 0, y: -1 }, ArrowDown: { x: 0, y: 1 },
};

/** How much larger than usual the reader has made the text. Drawings follow it. */
export const textScale = () => parseFloat(getComputedStyle(document.documentElement).fontSize) / 15;

const ruler = document.createElement('canvas').getContext('2d');

/**
 * @param {string} text
 * @param {number} size in pixels
 */
export function textWidth(text, size) {
  if (!ruler) {
    return text.length * size * 0.6;
  }
  ruler.font = `600 ${size}px ${getComputedStyle(document.body).fontFamily}`;
  return ruler.measureText(text).width;
}

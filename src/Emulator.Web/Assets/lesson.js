import { button, html } from './dom.js';

/** @type {(prose: Prose) => Child} */
const build = ({ tag, text, children }) => (tag ? html(tag, {}, text, children?.map(build)) : text);

/**
 * A lesson, in a column beside the map, and the button that hides it. Its answer stays folded until the reader asks.
 * @param {Prose[]} blocks
 */
export function lesson(blocks) {
  const column = html('article', { class: 'lesson', tabindex: 0, 'aria-label': 'Lesson' });
  /** @type {HTMLElement} */
  let into = column;
  for (const block of blocks) {
    if (block.tag === 'h3' && block.children?.[0]?.text === 'Answer') {
      into = column.appendChild(html('details', {}, html('summary', {}, 'Answer')));
    } else {
      into = block.tag === 'h3' ? column : into;
      into.append(...html('div', {}, build(block)).childNodes);
    }
  }
  const toggle = button('Lesson', () => toggle.setAttribute('aria-pressed', `${!column.toggleAttribute('hidden')}`),
    { 'aria-pressed': true });
  return { column, toggle };
}

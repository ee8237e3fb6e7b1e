import { button, fill, html } from './dom.js';
import { number } from './format.js';

/** @typedef {string | number | null | { sort: string | number, show: Child }} Cell */

/** @param {Cell} cell */
const sortKey = cell => (cell !== null && typeof cell === 'object' ? cell.sort : cell);

/** @param {Cell} cell */
const shown = cell =>
  (cell === null ? '–' : typeof cell === 'number' ? number(cell) : typeof cell === 'object' ? cell.show : cell);

addEventListener('beforeprint', () => document.querySelectorAll('button.more')
  .forEach(more => more.dispatchEvent(new Event('click'))));

const collator = new Intl.Collator('en', { numeric: true });

/**
 * A table that sorts by any column. A long one shows its first rows until it is asked for all, or printed. A column that is
 * null throughout is left out.
 * @param {string[]} headings
 * @param {Cell[][]} cells by row, in the order to begin with
 * @param {number} most
 */
export function table(headings, cells, most = 40) {
  const isUsed = headings.map((_, column) => !cells.length || cells.some(row => row[column] !== null));
  const columns = headings.filter((_, column) => isUsed[column]);
  const rows = cells.map(row => row.filter((_, column) => isUsed[column]));
  const element = html('div', { class: 'table' });
  const isNumeric = columns.map((_, column) => rows.some(row => typeof sortKey(row[column]) === 'number'));
  let [by, direction, limit] = [-1, 1, most];

  /** @param {number} column */
  const sort = column => {
    [by, direction] = [column, column === by ? -direction : isNumeric[column] ? -1 : 1];
    draw();
  };

  /** @type {(a: Cell[], b: Cell[]) => number} */
  const compare = (a, b) => {
    const [x, y] = [sortKey(a[by]), sortKey(b[by])];
    if (x === null || y === null) {
      return Number(x === null) - Number(y === null);
    }
    return direction * (typeof x === 'number' && typeof y === 'number' ? x - y || 0 : collator.compare(`${x}`, `${y}`));
  };

  const showAll = () => {
    limit = Infinity;
    draw();
  };

  function draw() {
    const align = (/** @type {number} */ column) => (isNumeric[column] ? 'number' : null);
    fill(element,
      html('table', {},
        html('thead', {}, html('tr', {}, columns.map((name, column) => html('th', {
          class: align(column), scope: 'col', 'aria-sort': column === by ? ['descending', '', 'ascending'][direction + 1] : null,
        }, name && button(name, () => sort(column), { 'data-key': `sort ${name}` }))))),
        html('tbody', {}, (by < 0 ? rows : [...rows].sort(compare)).slice(0, limit)
          .map(row => html('tr', {}, row.map((cell, column) => html('td', { class: align(column) }, shown(cell))))))),
      rows.length > limit && button(`${limit} of ${number(rows.length)} rows. Show all`, showAll, { class: 'link more' }));
  }

  draw();
  return element;
}

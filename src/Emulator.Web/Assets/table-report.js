// The report of a comparison or a study.
import { hint, html } from './dom.js';
import { charts, embedded, header, section } from './shell.js';
import { table } from './table.js';

const { name, about, interrupted, sheets } = /** @type {TableReport} */ (await embedded());

document.body.className = 'report';
document.body.append(header(name, about), html('main', {},
  interrupted && html('p', { class: 'warning' }, 'It was interrupted: the figures are those that had been reached.'),
  sheets.map(sheet => section(sheet.heading, charts(sheet.charts), table(sheet.columns, sheet.rows), hint(sheet.note)))));

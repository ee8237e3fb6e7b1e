// The editor's side panel: the keys of the lab, or of the router, link or tunnel that is chosen.
import { button, hint, html, select } from './dom.js';
import { read, written } from './flow-text.js';
import { schemeMenu } from './scheme-menu.js';
import { table } from './table.js';

/** @typedef {import('./editor.js').Editor} Editor */

/**
 * One key of the lab file; a dot leads into a map. It holds a list if it has an example, and one of some words if it has those.
 * One that is nested is typed as in the file.
 * @typedef {{ key: string, label: string, unset?: string, example?: string, words?: string[], isNested?: boolean }} Entry
 */

/** @type {Record<PartKind | 'lab', Entry[]>} */
const ENTRIES = {
  lab: [
    { key: 'protection.against', label: 'Against', words: ['links', 'nodes', 'srlgs', 'all'] },
    { key: 'defaults.capacity', label: 'Usual capacity', unset: 'unlimited' },
    { key: 'defaults.delay', label: 'Usual delay' },
  ],
  router: [{ key: 'domain', label: 'Domain', unset: 'none' }],
  link: [
    { key: 'capacity', label: 'Capacity', unset: 'unlimited' },
    { key: 'reservable', label: 'Reservable', unset: '100%' },
    { key: 'delay', label: 'Delay' },
    { key: 'metric', label: 'IGP metric', unset: '1' },
    { key: 'te-metric', label: 'TE metric', unset: 'the IGP metric' },
    { key: 'srlgs', label: 'SRLGs', example: 'duct-1, bridge' },
    { key: 'affinities', label: 'Affinities', example: 'red, gold' },
  ],
  tunnel: [
    { key: 'bandwidth', label: 'Bandwidth', unset: '1M' },
    { key: 'traffic', label: 'Traffic', unset: 'its bandwidth' },
    { key: 'protected', label: 'Protected', words: ['true', 'false'] },
    { key: 'scheme', label: 'Own scheme', example: 'bypass, ssr' },
    { key: 'path', label: 'Explicit path', example: 'A, B, C' },
    { key: 'path-options', label: 'Path options', example: '[[A, B, D], [A, {loose: C}, D], dynamic]', isNested: true },
    { key: 'backup', label: 'Backup', example: '{path: [A, E, D], bandwidth: 50M}', isNested: true },
    { key: 'exclude.routers', label: 'Exclude routers', example: 'B, C' },
    { key: 'exclude.links', label: 'Exclude links', example: 'A-B' },
    { key: 'exclude.srlgs', label: 'Exclude SRLGs', example: 'duct-1' },
    { key: 'exclude.affinities', label: 'Exclude affinities', example: 'red' },
    { key: 'include.any', label: 'Include any', example: 'gold, silver' },
    { key: 'include.all', label: 'Include all', example: 'gold' },
    { key: 'max-delay', label: 'Max delay', unset: 'any' },
    { key: 'max-hops', label: 'Max hops', unset: 'any' },
    { key: 'metric-type', label: 'Metric type', words: ['te', 'igp', 'delay'] },
    { key: 'two-way', label: 'Two-way', words: ['false', 'true'] },
    { key: 'setup-priority', label: 'Setup priority', unset: '7' },
    { key: 'hold-priority', label: 'Hold priority', unset: 'the setup priority' },
  ],
};

/** The keys that the map shows. */
const DRAWN = ['name', 'lon', 'lat', 'ends', 'from', 'to'];

/**
 * Sets a key, or takes it out if the value is empty.
 * @param {Keys} keys
 * @param {string} path
 * @param {string | Keys} value
 */
function put(keys, path, value) {
  const [key, inner] = path.split('.');
  if (inner) {
    put(keys[key] ??= {}, inner, value);
  } else {
    keys[key] = value;
  }
  if (!Object.keys(keys[key]).length) {
    delete keys[key];
  }
}

/**
 * @param {Editor} editor
 * @param {Keys} part
 * @param {Entry} entry
 */
function field(editor, part, { key, label, unset, example, words }) {
  const value = key.split('.').reduce((map, step) => map?.[step], /** @type {any} */ (part));
  /** @param {string} text */
  const change = text => editor.change(
    () => put(part, key, example ? text.split(',').map(item => item.trim()).filter(Boolean) : text.trim()), control);
  /** @type {HTMLInputElement | HTMLSelectElement} */
  const control = words
    ? select(words.map(word => [word, word]), value ?? words[0], change, { name: key })
    : html('input', {
      name: key, value: [value ?? []].flat().join(', '), autocomplete: 'off', spellcheck: 'false',
      placeholder: example ? `such as ${example}` : editor.draft.keys.defaults?.[key] ?? unset,
      oninput: () => change(control.value),
    });
  return html('label', {}, label, control);
}

/**
 * @param {Editor} editor
 * @param {Keys} part
 * @param {Entry} entry
 */
function nestedField(editor, part, { key, label, example }) {
  const value = part[key] ?? '';
  /** @type {HTMLTextAreaElement} */
  const control = html('textarea', {
    name: key, rows: 2, spellcheck: 'false', placeholder: `such as ${example}`,
    oninput: () => editor.change(() => put(part, key, read(control.value.trim())), control),
  }, typeof value === 'string' ? value : written(value));
  return html('label', {}, label, control);
}

/**
 * @param {Editor} editor
 * @param {PartKind} kind
 * @param {Keys} part
 */
function partForm(editor, kind, part) {
  const taken = hint();
  /** @type {HTMLInputElement} */
  const name = html('input', {
    name: 'name', value: part.name, autocomplete: 'off', spellcheck: 'false',
    oninput: () => editor.change(() => {
      const isRenamed = editor.draft.rename(kind, part, name.value.trim());
      taken.textContent = isRenamed ? '' : `Each ${kind} needs a name of its own. This one is still ${part.name}.`;
    }, name),
  });
  const others = Object.keys(part)
    .filter(key => !DRAWN.includes(key) && !ENTRIES[kind].some(each => each.key.split('.')[0] === key));
  return [
    html('h2', {}, `${kind[0].toUpperCase()}${kind.slice(1)}`,
      html('small', {}, part.ends?.join(' – ') ?? (part.from && `${part.from} → ${part.to}`)),
      html('span', { class: 'tools aside' },
        button('Delete', () => editor.removeChosen(), { title: 'Or press Delete' }), button('Done', () => editor.choose(null)))),
    html('div', { class: 'form' },
      html('label', {}, 'Name', name), taken,
      ENTRIES[kind].map(entry => (entry.isNested ? nestedField : field)(editor, part, entry))),
    others.length > 0 && removable(editor, 'Its other keys',
      others.map(key => [`${key}: ${written(part[key])}`, () => delete part[key]])),
  ];
}

/**
 * Makes a change that the panel itself shows.
 * @param {Editor} editor
 * @param {() => unknown} change
 */
function act(editor, change) {
  editor.change(change);
  editor.drawPanel();
}

/**
 * What the editor has no fields for.
 * @param {Editor} editor
 * @param {string} heading
 * @param {[text: string, remove: () => unknown][]} items
 */
function removable(editor, heading, items) {
  return [
    html('h3', {}, heading),
    html('ul', { class: 'removable' }, items.map(([text, remove]) =>
      html('li', {}, html('code', {}, text), button('Remove', () => act(editor, remove), { class: 'link' })))),
  ];
}

/** @param {Editor} editor */
function labForm(editor) {
  const { draft: { keys }, schemes } = editor;
  const tunnels = editor.draft.parts('tunnel');
  const namesSayEnds = tunnels.every(({ name, from, to }) => name.startsWith(`${from}>${to}`));
  return [
    html('h2', {}, 'The lab'),
    html('div', { class: 'form' },
      field(editor, keys, { key: 'name', label: 'Name' }),
      html('label', {}, 'Scheme', schemeMenu(schemes, keys.protection?.scheme ?? schemes.find(each => each.isUsual)?.name,
        scheme => editor.change(() => put(keys, 'protection.scheme', scheme)), { name: 'protection.scheme' })),
      ENTRIES.lab.map(entry => field(editor, keys, entry))),
    html('h3', {}, 'Tunnels'),
    tunnels.length ? table(['Name', 'Ends', 'Bandwidth'], tunnels.map(tunnel => [
      { sort: tunnel.name, show: button(tunnel.name, () => editor.choose('tunnel', tunnel), { class: 'link' }) },
      namesSayEnds ? null : `${tunnel.from} → ${tunnel.to}`, tunnel.bandwidth ?? null,
    ]), 8) : hint('There is none yet. Choose Tunnel above the map, or ',
      button('add a full mesh', () => act(editor, () => editor.draft.mesh()), { class: 'link' }), '.'),
    ['Events', 'Bypasses', 'Faults'].map(heading => {
      /** @type {Keys[]} */
      const items = keys[heading.toLowerCase()];
      return items.length > 0
        && removable(editor, heading, items.map((item, index) => [written(item).slice(1, -1), () => items.splice(index, 1)]));
    }),
  ];
}

/** @param {Editor} editor */
export const form = editor => (editor.chosen ? partForm(editor, editor.chosen.kind, editor.chosen.part) : labForm(editor));

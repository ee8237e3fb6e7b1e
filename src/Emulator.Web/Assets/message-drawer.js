import { button, fill, hint, html } from './dom.js';
import { duration } from './format.js';

/**
 * @param {Field} field
 * @param {boolean} open
 * @returns {Child}
 */
function tree({ name, value, children, about }, open) {
  const line = [html('b', {}, name), html('code', {}, value), about && html('small', {}, about)];
  return children?.length
    ? html('details', { open }, html('summary', {}, line), children.map(child => tree(child, child.name !== 'Header')))
    : html('div', { class: 'field' }, line);
}

/** @param {string} hex */
function dump(hex) {
  return (hex.match(/.{1,32}/g) ?? [])
    .map((line, index) => `${(16 * index).toString(16).padStart(4, '0')}  ${line.replace(/..../g, '$& ')}`).join('\n');
}

/**
 * The chosen message, field by field.
 * @param {import('./player.js').Player} player
 * @param {Message} message
 */
export function messageDrawer(player, message) {
  const { recording, actions } = player;
  const body = html('div', { class: 'fields' });
  Promise.resolve(message.decode ?? actions?.decode(message)).then(decode => decode && fill(body,
    decode.about && html('p', {}, decode.about),
    recording.isLost(message) && html('p', { class: 'warning' }, 'It never arrived: the link had failed.'),
    decode.layers.map((layer, index) => tree(layer, index === decode.layers.length - 1)),
    html('details', {}, html('summary', {}, html('b', {}, 'Bytes')), html('pre', {}, dump(decode.bytes)))),
  error => fill(body, hint(String(error))));
  return [
    html('h2', {}, message.kind, html('small', {}, `${recording.arcName(message.arc)}, at ${duration(message.at)}`),
      button('Close', () => player.set({ message: -1 }), { class: 'aside' })),
    body,
  ];
}

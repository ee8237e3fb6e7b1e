import { hint, html } from './dom.js';
import { rate } from './format.js';
import { table } from './table.js';

/** What a router does with an LSP's packets. @param {LspRow} hop */
export function operation({ inArc, inLabel, outArc, outLabel }) {
  if (outArc !== null && outLabel === null) {
    return 'waits for a label';
  }
  return outArc === null ? `pop ${inLabel ?? ''}` : inArc === null ? `push ${outLabel}` : `swap ${inLabel} for ${outLabel}`;
}

/** @param {Lsp} lsp */
function heading({ role, up, hops }) {
  const state = up ? '' : hops[0].inArc === null ? ', being signalled' : ', cut off from its head-end';
  const name = role === 'other' ? 'LSP' : role === 'working' ? 'Working LSP' : 'Backup LSP';
  return (hops[0].tunnel < 0 ? 'Bypass, which other tunnels may use too' : name) + state;
}

/** The chosen tunnel's LSPs, and the label at each hop. @type {Panel} */
export const tunnelPanel = {
  title: 'Labels',
  layer: 'paths',
  key: ({ recording, view }) => [recording.version(view.time), view.tunnel],
  draw({ recording, view }) {
    if (view.tunnel < 0) {
      return hint('Choose a tunnel above the map.');
    }
    const { name, from, to, bandwidth } = recording.data.tunnels[view.tunnel];
    const { result, events } = recording.data;
    const chapter = recording.chapter(view.time);
    const plan = chapter < 0 ? result.settled : chapter === events.length - 1 ? result.final : null;
    const planned = plan?.tunnels.find(tunnel => tunnel.name === name);
    const lsps = recording.lsps(view.tunnel, view.time);
    return [
      html('h2', {}, name, html('small', {}, `${rate(bandwidth)} from ${recording.name(from)} to ${recording.name(to)}`)),
      planned?.unprotectedBecause && html('p', { class: 'warning' }, `At rest: ${planned.unprotectedBecause}`),
      lsps.length ? lsps.map(lsp => [
        html('h3', {}, html('i', { class: `stroke ${lsp.role}` }), heading(lsp), html('small', {}, `id ${lsp.id}`)),
        table(['Router', 'Does', 'Sends to'], lsp.hops.map(hop => [
          recording.name(hop.router), operation(hop), hop.outArc === null ? null : recording.name(recording.to(hop.outArc)),
        ])),
      ]) : html('p', {}, 'It has no LSP at this moment.'),
      hint('Each router chooses the label that it wants to receive, and tells the one before it in a Resv. '
        + 'A backup has its labels before anything fails, which is why a switch needs no signalling.'),
    ];
  },
};

import { hint, html } from './dom.js';
import { count, duration } from './format.js';

/** @type {Record<string, string>} */
const MEANS = { carrier: 'carrier', bfd: 'BFD', ospf: 'OSPF', local: 'itself', notify: 'Notify', 'path-err': 'PathErr',
  'resv-tear': 'ResvTear', flooding: 'flooding' };

/** @param {Outcome} outcome */
const phases = outcome => [
  { kind: 'detect', name: 'Detection', ms: outcome.detectMs, by: outcome.detectedBy },
  { kind: 'notify', name: 'Notification', ms: outcome.notifyMs, by: outcome.notifiedBy },
  { kind: 'switch', name: outcome.move === 'signalled' ? 'New LSP' : 'Switch', ms: outcome.switchMs, by: null },
].flatMap(({ ms, ...phase }) => (ms === null ? [] : [{ ...phase, ms }]));

/** The phases, and the loss that they did not end. @param {Outcome} outcome */
const parts = outcome => [
  ...phases(outcome),
  ...outcome.lostAfterMs ? [{ kind: 'after', name: 'Lost after', ms: outcome.lostAfterMs, by: null }] : [],
];

/** From the failure until traffic entered another LSP. @param {Outcome} outcome */
export const recovery = outcome => phases(outcome).reduce((sum, phase) => sum + phase.ms, 0);

/** The milliseconds that an outage's bar stands for. @param {Outcome} outcome */
export const barLength = outcome => recovery(outcome) + (outcome.lostAfterMs ?? 0);

/**
 * @param {Outcome} outcome
 * @param {number} full the milliseconds that fill the width
 */
export function phaseBar(outcome, full = barLength(outcome)) {
  const spans = parts(outcome).map(({ kind, name, ms }) => {
    const part = html('span', { class: kind, title: `${name}: ${duration(ms)}` });
    part.style.width = `${100 * ms / (full || 1)}%`;
    return part;
  });
  const label = parts(outcome).map(({ name, ms }) => `${name} ${duration(ms)}`).join(', ');
  return html('div', { class: 'bar', role: 'img', 'aria-label': label }, spans);
}

/** @param {Outcome[]} outcomes those whose bars it explains */
export function phaseKey(outcomes) {
  const after = outcomes.some(outcome => outcome.lostAfterMs) ? [['after', 'Lost after these']] : [];
  return html('p', { class: 'key' }, [['detect', 'Detection'], ['notify', 'Notification'], ['switch', 'Switch'], ...after]
    .map(([kind, name]) => html('span', {}, html('i', { class: `swatch ${kind}` }), name)));
}

/** @param {Outcome} outcome */
export function outageCell(outcome) {
  return outcome.restored ? outcome.outageMs : { sort: Infinity, show: outcome.endFailed ? 'its end failed' : 'not restored' };
}

/**
 * One tunnel's outage: the measured figure, and where the time went.
 * @param {Outcome} outcome
 */
export function outageCard(outcome) {
  const { name, restored, outageMs, lostProbes, lostAfterMs, endFailed } = outcome;
  const verdict = !restored ? 'was not restored' : lostProbes ? 'was out for' : 'moved and lost nothing';
  const beyond = outageMs - barLength(outcome);
  return html('div', { class: 'outage' },
    html('p', { class: 'figure' }, html('b', {}, name), ` ${verdict} `,
      restored && lostProbes > 0
        && [html('strong', {}, duration(outageMs)), html('small', {}, `${count(lostProbes, 'probe')} lost`)]),
    endFailed && hint('Its own head-end or tail failed, so no backup could help.'),
    phases(outcome).length > 0 && [
      phaseBar(outcome),
      html('dl', {}, parts(outcome).map(phase => html('div', {},
        html('dt', {}, html('i', { class: `swatch ${phase.kind}` }), phase.name),
        html('dd', {}, duration(phase.ms), phase.by && html('small', {}, `by ${MEANS[phase.by] ?? phase.by}`))))),
      lostAfterMs ? html('p', { class: 'warning' },
        outcome.switchMs === null ? 'No switch followed the detection' : 'The switch was not the end of the loss',
        `: ${duration(lostAfterMs)} of the outage came after it.`) : null,
      restored && beyond > 1 && hint(`The outage is longer than these ${duration(barLength(outcome))}, `
        + 'since packets that were already on their way to the failure were lost too.'),
    ]);
}

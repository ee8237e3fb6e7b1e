// The report of a sweep.
import { button, fill, hint, html } from './dom.js';
import { count, duration, number } from './format.js';
import { NetworkMap } from './map.js';
import { barLength, phaseBar, phaseKey } from './outage.js';
import { outcomeTable, planSections, summary, trafficTables } from './result-sections.js';
import { shadeKey, shadeOf } from './shades.js';
import { charts, embedded, header, section } from './shell.js';
import { table } from './table.js';

const COLUMNS = [
  'Failure', 'Verdict', 'Still losing, Mbit/s', 'Lost, Mbit', 'Tunnels hit', 'Not restored', 'Overloaded arcs',
  'Longest outage, ms', '',
];

const data = /** @type {Sweep} */ (await embedded());
const { result } = data;
const cases = result.events.map((event, index) => {
  const hit = event.tunnels.filter(outcome => !outcome.endFailed).sort((a, b) => b.outageMs - a.outageMs);
  const restored = hit.filter(outcome => outcome.restored);
  return { ...event, cuts: data.cuts[index], hit, worst: restored.at(0), stranded: event.unrestored };
}).sort((a, b) => a.rank - b.rank);
const longest = cases.reduce((most, { worst }) => Math.max(most, worst ? barLength(worst) : 0), 0);
const detail = html('section', { class: 'chapter case' });
let chosen = cases.at(0);

const map = new NetworkMap(data, {
  link: link => choose(cases.find(({ cuts }) => String(cuts) === `${link}`)),
  router: router => choose(cases.find(({ target }) => target === `router:${data.routers[router].name}`)),
  redrawn: drawOutages,
});

/** Shades each link by the longest outage that its failure caused. */
function drawOutages() {
  fill(map.layers.use, cases.filter(({ cuts }) => cuts.length === 1).map(({ cuts: [link], worst, stranded }) => {
    const shade = shadeOf(worst?.outageMs ?? 0, result.outageMs.max ?? 0);
    return map.line(2 * link, { class: stranded ? 'heat stranded' : `heat shade-${shade}`, 'stroke-width': 4 + 1.5 * shade });
  }));
  fill(map.layers.marks, chosen?.cuts.map(link => map.cross(link)));
}

/** @param {typeof cases[number] | undefined} next */
function choose(next) {
  if (!next) {
    return;
  }
  chosen = next;
  fill(detail, html('h2', {}, `When ${next.target} fails`, html('small', {}, 'choose another on the map, or in the table')),
    next.tunnels.length
      ? [outcomeTable(next.hit.concat(next.tunnels.filter(outcome => outcome.endFailed)), result.settled), phaseKey(next.hit)]
      : hint('No tunnel lost a probe or moved.'),
    trafficTables([next]),
    next.overloads.map(({ link, from, load, booked }) => html('p', { class: 'warning' },
      `${link}, from ${from}, then carries ${number(load)} Mbit/s, where ${number(booked)} are booked.`)));
  if (map.drawn) {
    drawOutages();
  }
}

const { count: restorations, p50, p90, p99, max } = result.outageMs;
document.body.className = 'report';
document.body.append(
  header(result.lab, `A sweep of ${count(cases.length, `${cases[0]?.mode ?? ''} failure`)}; ${result.settled.scheme} against `
    + `${result.settled.against}; seed ${result.seed}`),
  html('main', {},
    summary(result),
    section('The longest outage, by the link that fails', map.element, html('p', { class: 'key' },
      max !== null && shadeKey(max, duration),
      html('span', {}, html('i', { class: 'stroke stranded' }), 'some tunnel is not restored'))),
    detail,
    section('Every failure, the worst first',
      table(COLUMNS, cases.map(each => [
        { sort: each.target, show: button(each.target, () => choose(each), { class: 'link' }) },
        each.passed ? 'passed' : '✗ failed', each.lastingLoss, each.lostMegabits, each.hit.length, each.stranded,
        each.overloads.length, each.worst?.outageMs ?? null,
        { sort: '', show: each.worst && phaseBar(each.worst, longest) },
      ]), 15), phaseKey(cases.flatMap(each => each.worst ?? []))),
    p50 !== null && p90 !== null && p99 !== null && section('Outages', hint(`Of ${count(restorations, 'restoration')}, `
      + `half took at most ${duration(p50)}, `
      + `90% at most ${duration(p90)}, and 99% at most ${duration(p99)}.`), charts(data.charts)),
    planSections(result.settled)));
choose(chosen);

// The parts that the reports of a run and of a sweep have in common.
import { html } from './dom.js';
import { count, duration, number } from './format.js';
import { barLength, outageCell, phaseBar } from './outage.js';
import { facts, planFacts, section } from './shell.js';
import { table } from './table.js';

const MOST_WARNINGS = 15;

/** @param {RunResult} result */
export function summary(result) {
  const { passed, violations, reliable, caveats, unrestored, congestedArcs, congestionMegabits, events, settled } = result;
  const hit = events.flatMap(event => event.tunnels).filter(outcome => !outcome.endFailed);
  const longest = hit.filter(outcome => outcome.restored).reduce((most, outcome) => Math.max(most, outcome.outageMs), 0);
  const doubts = [unrestored > 0 && 'not all restored', congestedArcs && 'congested', !reliable && 'unreliable'].filter(Boolean);
  return [
    facts([
      ['Verdict', !passed ? '✗ Failed' : doubts.length ? `Passed, but ${doubts.join(', ')}` : '✓ Passed'],
      ...result.goal ? [['Goal', result.goal.met ? '✓ Met' : 'Not met']] : [],
      ['Longest outage', hit.some(outcome => outcome.restored) ? duration(longest) : '–'],
      ...unrestored ? [['Never restored', `${unrestored}`]] : [],
      ...congestedArcs === null ? [['Congestion', 'not measured']] : [],
      ...congestionMegabits ? [['Lost to congestion', `${number(congestionMegabits)} Mbit`]] : [],
      ...planFacts(settled),
    ]),
    violations.map(({ rule, message }) => html('p', { class: 'warning' }, html('b', {}, `${rule}: `), message)),
    (result.limitations ?? []).map(note => html('p', {}, html('b', {}, 'Note: '), note)),
    caveats.map(caveat => html('p', { class: 'warning' }, html('b', {}, 'Caveat: '), caveat)),
    result.settledCongestion.slice(0, MOST_WARNINGS).map(({ link, from, peakLoad, capacity }) => html('p', { class: 'warning' },
      `Before any event, ${link}, from ${from}, is offered ${number(peakLoad)} Mbit/s, and has room for ${number(capacity)}.`)),
  ];
}

/** The congestion and the forwarding loops of some events. @param {Traffic[]} events */
export function trafficTables(events) {
  const congestion = events.flatMap(event => event.congestion ?? []);
  const loops = events.flatMap(event => event.loops ?? []);
  return [
    congestion.length > 0 && table(['Congested link', 'From', 'Peak, Mbit/s', 'Capacity, Mbit/s', 'For, ms', 'Lost, Mbit', 'Outcome'],
      congestion.map(arc => [
        arc.link, arc.from, arc.peakLoad, arc.capacity, arc.durationMs, arc.lostMegabits, arc.ended ? 'ended' : 'still overloaded',
      ]), 15),
    loops.length > 0 && table(['Forwarding loop', 'For, ms', 'Caught'], loops.map(({ routers, durationMs, tunnels }) => [
      routers.join(', '), durationMs, tunnels.length > 3 ? count(tunnels.length, 'tunnel') : tunnels.join(', '),
    ]), 15),
  ];
}

/**
 * The routers along a path of links.
 * @param {Plan} plan
 * @returns {(links: string[] | null | undefined, tunnel: string, start?: string) => string | null}
 */
function pathNamer(plan) {
  const ends = new Map(plan.links.map(link => [link.name, link.ends]));
  const heads = new Map(plan.tunnels.map(tunnel => [tunnel.name, tunnel.from]));
  return (links, tunnel, start = heads.get(tunnel)) => {
    const routers = [start];
    links?.forEach(link => routers.push(ends.get(link)?.find(end => end !== routers.at(-1))));
    return !links ? null : routers[0] === undefined ? links.join(', ') : routers.join(' → ');
  };
}

/**
 * @param {Outcome[]} outcomes
 * @param {Plan} plan
 */
export function outcomeTable(outcomes, plan) {
  const named = pathNamer(plan);
  const longest = outcomes.reduce((most, outcome) => Math.max(most, barLength(outcome)), 0);
  return table(
    ['Tunnel', 'Outage, ms', 'Lost probes', 'Detection, ms', 'Notification, ms', 'Switch, ms', 'Lost after, ms', '', 'New path'],
    outcomes.map(outcome => [
      outcome.name, outageCell(outcome), outcome.lostProbes, outcome.detectMs, outcome.notifyMs, outcome.switchMs,
      outcome.lostAfterMs || null, { sort: '', show: phaseBar(outcome, longest) }, named(outcome.path, outcome.name),
    ]), 15);
}

/** @param {Plan} plan */
export function planSections(plan) {
  const { tunnels, links } = plan;
  const named = pathNamer(plan);
  const arcs = links.flatMap(link => [0, 1].map(side => [
    `${link.ends[side]} → ${link.ends[1 - side]}`, link.working[side], link.spare[side], link.capacity,
  ]));
  return [
    section('Tunnels, before the first event', table(['Tunnel', 'Mbit/s', 'Working path', 'Backup', 'Exposed because'],
      [...tunnels].sort((a, b) => Number(!a.unprotectedBecause) - Number(!b.unprotectedBecause)).map(tunnel => [
        tunnel.name,
        tunnel.bandwidth,
        tunnel.paths?.map(path => named(path, tunnel.name)).join(' | ') ?? named(tunnel.working, tunnel.name),
        tunnel.segments?.map(({ backup, head }) => named(backup, tunnel.name, head)).join(' | ')
          || named(tunnel.backup, tunnel.name),
        tunnel.unprotectedBecause,
      ]), 15)),
    section('Capacity, before the first event', table(['Arc', 'Working, Mbit/s', 'Spare, Mbit/s', 'Capacity, Mbit/s'],
      arcs.filter(([, working, spare]) => working || spare).sort((a, b) => Number(b[2]) - Number(a[2])), 15)),
  ];
}

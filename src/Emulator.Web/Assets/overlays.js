// What is drawn on the map: bookings, failures, the chosen tunnel, and whatever is on its way.
import { backupCosts } from './backup-costs.js';
import { fill, svg, textWidth } from './dom.js';
import { rate } from './format.js';
import { overlap } from './layout.js';
import { chosenRepair } from './repair-panel.js';

/** @typedef {import('./player.js').Player} Player */
/** @typedef {import('./map.js').NetworkMap} NetworkMap */

const MOST_MESSAGES = 120;
const MOST_NAMED_MESSAGES = 12;

/** @param {Point} at */
const moveTo = at => `translate(${at.x} ${at.y})`;

/**
 * @param {NetworkMap} map
 * @param {Point} at
 * @param {string} text
 * @param {Attributes} attributes
 */
function pill(map, at, text, attributes) {
  const width = textWidth(text, 13) + 12;
  return svg('g', { transform: `${moveTo(at)} scale(${map.scale})`, ...attributes },
    svg('rect', { x: -width / 2, y: -10, width, height: 20, rx: 10 }), svg('text', {}, text));
}

/**
 * Pills beside arcs, in order of importance. One that would hide a name or an earlier pill is left out.
 * @param {NetworkMap} map
 * @param {{ arc: number, text: string, kind: string }[]} wishes
 * @param {number} best how far along its arc each would like to be
 */
function tags(map, wishes, best) {
  const taken = [
    ...(map.names ?? []).flatMap(box => box ?? []),
    ...map.points.map(point => ({ ...point, width: 2 * map.radius, height: 2 * map.radius })),
  ];
  return wishes.map(({ arc, text, kind }) => {
    const [width, height] = [(textWidth(text, 13) + 12) * map.scale, 20 * map.scale];
    const { angle } = map.along(arc, 0);
    const aside = 12 + Math.abs(Math.sin(angle)) * width / 2 + Math.abs(Math.cos(angle)) * height / 2;
    const box = [[best, aside], [0.5, aside], [0.33, aside], [0.67, aside], [0.5, 0], [0.3, 0]]
      .map(([share, by]) => ({ ...map.along(arc, share, by), width, height }))
      .filter(({ x }) => x >= width / 2 && x + width / 2 <= map.width)
      .find(candidate => !taken.some(other => overlap(other, candidate)));
    return box && taken.push(box) && pill(map, box, text, { class: `tag ${kind}` });
  });
}

/**
 * Each direction's bookings as bands on the right of its way, like traffic: working inside, spare outside.
 * @param {NetworkMap} map
 * @param {Pick<PortRow, 'arc' | 'working' | 'spare'>[]} ports
 * @param {number} most the booking that gets the full width
 */
export function bands(map, ports, most) {
  const scale = Math.min(13, Math.max(6, map.radius)) / (most || 1);
  return ports.map(({ arc, working, spare }) => [
    working > 0 && map.line(arc, { class: 'band working', 'stroke-width': working * scale }, 1 + working * scale / 2),
    spare > 0 && map.line(arc, { class: 'band spare', 'stroke-width': spare * scale }, 1 + (working + spare / 2) * scale),
  ]);
}

/**
 * @param {NetworkMap} map
 * @param {number} arc
 * @param {string} kind
 * @param {number} aside makes room for a path the other way
 */
function stroke(map, arc, kind, aside = 0) {
  const tip = map.along(arc, 1 - (map.radius + 3) / map.along(arc, 0).length, aside);
  const size = map.radius > 9 ? 1 : 0.75;
  const base = map.along(arc, Math.max(0, 1 - (map.radius + 3 + 12 * size) / tip.length), aside);
  const shaft = { x2: base.x, y2: base.y };
  return svg('g', { class: `path ${kind}`, role: 'img', 'aria-label': map.arcName(arc) },
    map.line(arc, { ...shaft, class: 'casing' }, aside), map.line(arc, shaft, aside),
    svg('path', { d: 'M0 0L-16 -8L-16 8Z', transform: `${moveTo(tip)} rotate(${tip.angle * 180 / Math.PI}) scale(${size})` }));
}

/** @param {Player} player */
function marks({ map, recording, view }) {
  const faults = recording.faults(view.time);
  const cut = new Set(faults.flatMap(fault => fault.links));
  /** @type {(router: number, kind: string) => Child} */
  const ring = (router, kind) => svg('circle', { class: kind, transform: moveTo(map.points[router]), r: map.radius + 4 });
  const column = view.tab === 'G' && view.cell ? recording.data.failures[view.cell.failure].links : [];
  const ports = new Map(recording.tables(view.time).ports.map(port => [port.arc, port]));
  map.element.querySelectorAll('.link').forEach((element, link) => {
    element.classList.toggle('cut', cut.has(link));
    element.classList.toggle('supposed', column.includes(link));
    const name = `link ${recording.data.links[link].name}${cut.has(link) ? ', failed' : ''}`;
    const bookings = [2 * link, 2 * link + 1].flatMap(arc => ports.get(arc) ?? [])
      .map(({ arc, working, spare }) => `${recording.arcName(arc)}: ${rate(working)} working, ${rate(spare)} spare`);
    element.setAttribute('aria-label', name);
    fill(element.children[0], [name, ...bookings].join('\n'));
  });
  return [
    [...cut].map(link => map.cross(link)),
    faults.map(({ router }) => router >= 0 && ring(router, 'dead')),
    view.tab === 'Router' && view.router >= 0 && ring(view.router, 'chosen'),
  ];
}

/** The chosen repair's path, with rings round its P-space and its Q-space. @param {Player} player */
function spaces(player) {
  const { map, view } = player;
  const repair = view.tab === 'Why?' && chosenRepair(player);
  /** @type {(routers: number[], kind: string, gap: number) => Child} */
  const rings = (routers, kind, gap) =>
    routers.map(router => svg('circle', { class: kind, transform: moveTo(map.points[router]), r: map.radius + gap }));
  return repair && [
    map.line(repair.arc, { class: 'barred' }),
    repair.path?.map(arc => stroke(map, arc, 'backup', 5)),
    rings(repair.p, 'p-space', 4),
    rings(repair.q, 'q-space', 9),
  ];
}

/** Draws what changes only when the tables or the reader's choices do. @param {Player} player */
export function drawState(player) {
  const { map, recording, view } = player;
  const { ports } = recording.tables(view.time);
  const lsps = view.tunnel < 0 ? [] : recording.lsps(view.tunnel, view.time);
  const route = view.tunnel < 0 || !recording.head(view.tunnel, view.time) ? null : recording.route(view.tunnel, view.time);
  const hops = lsps.flatMap(({ arcs, role, hops: rows }) =>
    arcs.map(arc => ({ arc, role, label: rows.find(row => row.outArc === arc)?.outLabel })));
  const costs = view.layer === 'why' ? backupCosts(recording, view.tunnel, view.time) : null;
  const most = recording.data.tables.ports.reduce((peak, { row }) => Math.max(peak, row.working + row.spare), 0);

  const isTwoWay = (/** @type {number} */ arc) => route?.includes(arc ^ 1) || hops.some(hop => hop.arc === (arc ^ 1));

  map.element.dataset.layer = view.layer;
  fill(map.layers.use, view.layer === 'why'
    ? costs?.arcs.map(({ arc, barred }) => barred && map.line(arc, { class: 'barred' }, 4))
    : bands(map, ports, most));
  fill(map.layers.marks, [marks(player), spaces(player)]);
  fill(map.layers.paths, view.layer === 'capacity'
    ? view.tab === 'G' && view.cell && stroke(map, view.cell.arc, 'backup')
    : [
      hops.filter(hop => hop.role !== 'working')
        .map(({ arc, role, label }) => stroke(map, arc, label === null ? `${role} pending` : role, isTwoWay(arc) ? 5 : 0)),
      route?.map(arc => stroke(map, arc, 'working', isTwoWay(arc) ? 5 : 0)),
    ]);

  const isBackup = (/** @type {number} */ arc) => hops.some(hop => hop.arc === arc && hop.role === 'backup');
  const wishes = {
    paths: () => hops.flatMap(hop => (hop.label ? [{ arc: hop.arc, text: `${hop.label}`, kind: hop.role }] : []))
      .filter(({ kind }) => kind === 'working' || map.isRoomy),
    capacity: () => ports.filter(port => port.working + port.spare > 0 && map.isRoomy)
      .map(port => ({ arc: port.arc, text: `${rate(port.working)} + ${rate(port.spare)}`, kind: 'plain' })),
    why: () => (costs?.arcs ?? [])
      .filter(({ arc, barred }) => (barred ? route?.includes(arc) || arc % 2 === 0 : true)
        && (map.isRoomy || costs?.backup?.includes(arc)))
      .sort((a, b) => Number(isBackup(b.arc)) - Number(isBackup(a.arc)))
      .map(({ arc, barred, added }) => ({
        arc,
        text: barred ?? `${arrow(map, arc)} ${added ? `+${rate(added)}` : 'free'}`,
        kind: barred ? 'barred' : isBackup(arc) ? 'backup' : 'plain',
      })),
  };

  // Labels keep clear of the middle, where a message halts when the reader steps.
  fill(map.layers.tags, tags(map, wishes[view.layer](), view.layer === 'paths' && map.radius > 12 ? 0.33 : 0.5));
}

/**
 * @param {NetworkMap} map
 * @param {number} arc
 */
const arrow = (map, arc) => '→↘↓↙←↖↑↗'[(Math.round(map.along(arc, 0).angle / (Math.PI / 4)) + 8) % 8];

/**
 * The arcs that a packet takes. Where traffic is spread, packets take turns at each fork.
 * @param {Player['recording']} recording
 * @param {number} tunnel
 * @param {number} sent
 * @param {number} turn
 */
function pathOf(recording, tunnel, sent, turn) {
  const [arcs, { from, to }] = [recording.route(tunnel, sent) ?? [], recording.data.tunnels[tunnel]];
  if (arcs.findIndex(arc => recording.to(arc) === to) === arcs.length - 1) {
    return arcs;
  }
  const path = [];
  for (let at = from; at !== to && at >= 0 && path.length < arcs.length;) {
    const onward = arcs.filter(arc => recording.from(arc) === at);
    path.push(...onward.splice(Math.abs(turn) % onward.length, 1));
    at = path.length && recording.from(path[path.length - 1]) === at ? recording.to(path[path.length - 1]) : -1;
  }
  return path;
}

/**
 * The chosen tunnel's packets. Their places follow from the links' delays; which of them are lost was measured.
 * @param {Player} player
 */
function packets({ map, recording, view, timeline }) {
  const { time, tunnel } = view;
  if (tunnel < 0 || time < 0 || view.layer !== 'paths' || !recording.head(tunnel, time)
    || (view.playing && (view.speed === 0 || !timeline.isSlow(time)))) {
    return [];
  }
  const interval = recording.data.probeInterval * Math.ceil(timeline.hop / recording.data.probeInterval / 4);
  return Array.from({ length: 80 }, (_, back) => {
    const sent = (Math.floor(time / interval) - back) * interval;
    const path = pathOf(recording, tunnel, sent, Math.round(sent / interval));
    const isOnlyPath = path.length === recording.route(tunnel, sent)?.length;
    const isLost = recording.isLosing(tunnel, sent)
      && (isOnlyPath || path.some(arc => recording.isCut(arc, Math.max(time, sent + path.length * timeline.hop))));
    let reached = sent;
    for (const arc of path) {
      const { delay } = recording.link(arc);
      const share = (time - reached) / delay;
      if (isLost && share > 0.5 && recording.isCut(arc, Math.min(time, reached + delay))) {
        return null;
      }
      if (share < 1) {
        return svg('circle', { class: isLost ? 'packet lost' : 'packet', r: 4.5, transform: moveTo(map.along(arc, share)) });
      }
      reached += delay;
    }
    return null;
  });
}

/** Draws what moves. @param {Player} player */
export function drawTraffic(player) {
  const { map, recording, view, timeline } = player;
  const flying = timeline.inFlight(view.time).slice(0, MOST_MESSAGES);
  fill(map.layers.packets, packets(player));
  fill(map.layers.messages, flying.map((message, index) => {
    const isLost = recording.isLost(message);
    const share = (view.time - message.at) / (message.arrives - message.at);
    const earlier = flying.slice(0, index).filter(other => other.arc === message.arc && message.at - other.at < timeline.hop / 4);
    const isNamed = flying.length <= MOST_NAMED_MESSAGES;
    const aside = isNamed ? -22 * map.scale * earlier.length : 0;
    const margin = Math.min(0.3, (map.radius + (isNamed ? 34 : 6)) / map.along(message.arc, 0).length);
    const at = map.along(message.arc, margin + ((isLost ? 0.45 : 1 - margin) - margin) * share);
    const attributes = {
      class: `message ${message.class}${isLost ? ' lost' : ''}${message.id === view.message ? ' chosen' : ''}`,

      // The shape is made anew for each frame, so it may not last from a press until its release.
      onpointerdown: () => player.set({ message: message.id, playing: false }),
    };
    return isNamed
      ? pill(map, { x: at.x, y: at.y + aside }, `${message.kind} ${arrow(map, message.arc)}`, attributes)
      : svg('g', { ...attributes, transform: moveTo(at) }, svg('rect', { x: -5, y: -5, width: 10, height: 10, rx: 2 }));
  }));
}

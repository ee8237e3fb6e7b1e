/**
 * @typedef {object} ArcCost
 * @property {number} arc
 * @property {number} reserved the shared spare capacity that the other backups already hold here
 * @property {number} rivals what the worst of this tunnel's failures already needs here
 * @property {number} added
 * @property {'forbidden' | 'full' | null} barred
 */

/**
 * What each arc would add to its spare capacity for a tunnel's backup, were that backup not yet placed: Liu's equation (17),
 * on the tables of any moment. A test holds it against NetworkState.AddedSpare. Null for a tunnel with no working path,
 * and where backups do not run from end to end.
 * @param {import('./recording.js').Recording} recording
 * @param {number} tunnel
 * @param {number} time
 */
export function backupCosts(recording, tunnel, time) {
  const head = recording.head(tunnel, time);
  if (!head?.survives || !recording.hasPrices) {
    return null;
  }
  const { survives } = head;
  const { data } = recording;
  const { ports, cells, fmt } = recording.tables(time);
  const { backupBandwidth: bandwidth, from, to } = data.tunnels[tunnel];
  const forbidden = new Set([...survives.map(failure => data.failures[failure]), ...recording.faults(time)]
    .flatMap(failure => failure.links));

  /** @type {ArcCost[]} */
  const arcs = ports.map(({ arc, working, spare }) => {
    const own = fmt.find(entry => entry.arc === arc && entry.tunnel === tunnel);
    const row = cells.filter(cell => cell.arc === arc);
    const others = row.map(cell => ({
      failure: cell.failure, bandwidth: cell.bandwidth - (own?.failures.includes(cell.failure) ? own.bandwidth : 0),
    }));
    const most = (/** @type {{ bandwidth: number }[]} */ some) => Math.max(0, ...some.map(cell => cell.bandwidth));
    const [reserved, rivals] = [most(others), most(others.filter(cell => survives.includes(cell.failure)))];
    const isShared = data.reservation === 'shared';
    const added = isShared ? Math.max(0, rivals + bandwidth - reserved) : bandwidth;
    const freed = isShared ? most(row) - reserved : own?.bandwidth ?? 0;
    const room = (recording.link(arc).capacity ?? Infinity) - working - spare + freed;
    return { arc, reserved, rivals, added, barred: forbidden.has(arc >> 1) ? 'forbidden' : added > room ? 'full' : null };
  });

  const least = data.routers.map((_, router) => (router === from ? 0 : Infinity));
  for (let improved = true; improved;) {
    improved = false;
    for (const { arc, added, barred } of arcs) {
      if (!barred && least[recording.from(arc)] + added < least[recording.to(arc)]) {
        least[recording.to(arc)] = least[recording.from(arc)] + added;
        improved = true;
      }
    }
  }
  return { arcs, survives, backup: head.backup, cheapest: least[to] };
}

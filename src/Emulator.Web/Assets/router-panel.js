import { button, hint, html, select } from './dom.js';
import { fmtTable } from './matrix-panel.js';
import { table } from './table.js';
import { operation } from './tunnel-panel.js';
import { rateCell } from './why-panel.js';

/** One router's tables. @type {Panel} */
export const routerPanel = {
  title: 'Router',
  key: ({ recording, view }) => [recording.version(view.time), recording.chapter(view.time), view.router],
  draw(player) {
    const { recording, view: { router, time }, actions } = player;
    const { name, id, domain } = recording.data.routers[router];
    const { ports, lsps, fmt, databases } = recording.tables(time);
    const own = ports.filter(port => recording.from(port.arc) === router).sort((a, b) => a.arc - b.arc);
    const labels = lsps.filter(lsp => lsp.router === router).sort((a, b) => (a.inLabel ?? 0) - (b.inLabel ?? 0));
    const isDown = recording.faults(time).some(fault => fault.router === router);
    const peer = (/** @type {number | null} */ arc) => (arc === null ? null : recording.name(recording.to(arc)));
    return [
      html('h2', {},
        select(recording.data.routers.map((each, index) => [index, each.name]), router,
          value => player.set({ router: Number(value) }), { 'aria-label': 'Router', 'data-key': 'router' }),
        html('small', {}, id, domain && `, in ${domain}`),
        actions && button(isDown ? 'Repair router' : 'Fail router',
          event => player.toggle({ scope: 'router', name }, event.shiftKey),
          { class: 'aside', 'data-key': 'fail router' })),
      isDown ? hint('It is down, and has lost all its state.') : [
        html('h3', {}, 'Interfaces'),
        table(['To', 'OSPF', 'BFD', 'Working', 'Spare', 'Of'], own.map(port => {
          const { capacity } = recording.link(port.arc);
          return [
            peer(port.arc), port.carrier ? port.ospf : 'no carrier', port.bfd, rateCell(port.working), rateCell(port.spare),
            capacity === null ? { sort: Infinity, show: '∞' } : rateCell(capacity),
          ];
        })),
        html('h3', {}, 'Label table'),
        labels.length ? table(['Tunnel', 'Does', 'Sends to', 'Booked as'], labels.map(lsp => [
          lsp.tunnel < 0 ? lsp.name : player.tunnelCell(lsp.tunnel), operation(lsp), peer(lsp.outArc),
          lsp.kind?.replace('-', ' ') ?? null,
        ]), 12) : hint('No LSP passes here.'),
        own.map(({ arc }) => {
          const entries = fmt.filter(entry => entry.arc === arc);
          return entries.length > 0 && [html('h3', {}, `FMT of ${recording.arcName(arc)}`), fmtTable(player, entries)];
        }),
        html('h3', {}, 'Link-state database'),
        table(['Kind', 'LSAs'], databases.filter(row => row.router === router).map(row => [row.kind, row.count])
          .sort((a, b) => String(a[0]).localeCompare(String(b[0])))),
      ],
    ];
  },
};

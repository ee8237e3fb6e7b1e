import { button, hint, html } from './dom.js';
import { count, duration, eventName, rate, since } from './format.js';
import { barLength, outageCard, outageCell, phaseBar } from './outage.js';
import { table } from './table.js';

const [MOST_LINES, MOST_CONGESTED] = [150, 3];

/** @param {import('./player.js').Player} player */
function opening({ recording: { data }, actions }) {
  return [
    html('h2', {}, 'Before any failure'),
    html('p', {}, 'The routers have flooded their links, and signalled the tunnels. ',
      actions ? html('b', {}, 'Click a link to cut it, and watch what follows. ') : '',
      data.events.length > 0 && `Press Play to see ${count(data.events.length, 'event')}.`),
    data.start < 0 && hint('To see how they got here, choose a line below, or go back along the timeline.'),
  ];
}

/** @param {Traffic[]} events */
function congestion(events) {
  const arcs = events.flatMap(event => event.congestion ?? []);
  return [
    arcs.slice(0, MOST_CONGESTED).map(({ link, from, peakLoad, capacity, durationMs, ended }) => html('p', { class: 'warning' },
      `${link}, from ${from}, is offered up to ${rate(peakLoad * 1e6)} and has room for ${rate(capacity * 1e6)}`,
      ended ? `, for ${duration(durationMs)}.` : '. That lasts.')),
    arcs.length > MOST_CONGESTED && hint(`${count(arcs.length, 'arc')} are congested in all. Choose Load above the map.`),
  ];
}

/** What the latest event did, in figures and in words. @type {Panel} */
export const storyPanel = {
  title: 'Story',
  layer: 'paths',
  key: ({ recording, view, timeline }) => [recording.chapter(view.time), timeline],
  draw(player) {
    const { recording, view, timeline } = player;
    const chapter = recording.chapter(view.time);
    const { from, until } = recording.span(chapter);
    const outcomes = recording.outcomes(chapter);
    const own = view.tunnel < 0 ? outcomes[0] : outcomes.find(({ name }) => name === recording.data.tunnels[view.tunnel].name);
    const notes = timeline.notes.filter(note => note.at >= from && note.at < until);
    const wasFound = player.actions && recording.data.result.mode === 'live' && from === 0;
    const longest = Math.max(...outcomes.map(barLength));
    return [
      chapter < 0 ? opening(player) : [
        html('h2', {}, recording.data.events.filter(event => event.at === from).map(eventName).join('; '),
          html('small', {}, `at ${duration(from)}`)),
        own ? outageCard(own) : hint(wasFound
          ? 'This was so when the page attached, so its outage was not measured.'
          : outcomes.length ? 'The chosen tunnel was not touched.' : 'No tunnel lost a probe or moved.'),
        congestion(recording.results(chapter)),
      ],

      // A report has these at its top.
      player.actions && recording.data.result.caveats.length > 0 && html('details', { class: 'warning caveats' },
        html('summary', {}, `${count(recording.data.result.caveats.length, 'caveat')} to this run's figures`),
        recording.data.result.caveats.map(caveat => html('p', {}, caveat))),
      html('ol', { class: 'story' }, notes.slice(0, MOST_LINES).map((note, index) => html('li', { 'data-at': note.at },
        button(
          [html('time', {}, since(note.at - from)), html('i', { class: `swatch ${note.phase}` }), html('span', {}, note.text)],
          () => player.seek(note.at), { 'data-key': `note ${index}` })))),
      notes.length > MOST_LINES && hint(`${count(notes.length - MOST_LINES, 'more line')}. Choose one tunnel to see fewer.`),
      outcomes.some(outcome => outcome !== own) && [
        html('h3', {}, `${count(outcomes.length, 'tunnel')} touched`),
        table(['Tunnel', 'Outage, ms', ''], outcomes.map(outcome => [
          player.tunnelCell(recording.data.tunnels.findIndex(tunnel => tunnel.name === outcome.name)),
          outageCell(outcome),
          { sort: '', show: phaseBar(outcome, longest) },
        ]), 12),
      ],
    ];
  },
};

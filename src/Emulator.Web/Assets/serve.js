// The page of `mplsemu serve`.
import { button, fill, html, select } from './dom.js';
import { lesson } from './lesson.js';
import { Player } from './player.js';
import { header, planFacts } from './shell.js';
import { askForTunnel } from './tunnel-dialog.js';

const notice = html('p', { class: 'notice', role: 'alert' });
const [subtitle, tools] = [html('span'), html('div', { class: 'tools' })];

/**
 * @param {string} path
 * @param {object} [body]
 */
async function ask(path, body) {
  const post = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) };
  const response = await fetch(`api/${path}`, body && post).catch(() => {
    throw new Error('The lab does not answer. Is mplsemu serve still running?');
  });
  if (!response.ok) {
    throw new Error(await response.text() || `The lab answered ${response.status}. See its terminal.`);
  }
  return response;
}

/** @param {Error} error */
function complain(error) {
  fill(notice, error.message, ' ', button('OK', () => fill(notice), { class: 'primary' }));
}

/** @type {Served} */
let served = await (await ask('lab')).json();
const player = new Player(served.replay, {
  toggle: ({ scope, name }, isDown, silent) => happen({ kind: isDown ? 'repair' : 'fail', scope, name, silent }).catch(complain),
  decode: async message => (await ask(`messages/${message.id}`)).json(),
});

/**
 * Sends a change, and shows the recording that comes back.
 * @param {object} change
 * @param {(replay: Replay) => Partial<View>} where to look at first
 */
async function edit(change, where) {
  if (document.body.ariaBusy === 'true') {
    return;
  }
  document.body.ariaBusy = 'true';
  player.set({ playing: false });
  const patience = setTimeout(() => fill(notice, 'The routers are at work…'), 300);
  try {
    served = await (await ask('edits', change)).json();
    player.load(served.replay, { message: -1, cell: null, ...where(served.replay) });
  } finally {
    clearTimeout(patience);
    fill(notice);
    drawTools();
    document.body.ariaBusy = 'false';
  }
}

/** Makes an event happen at the moment on the screen, and plays what follows. @param {object} event */
function happen(event) {
  const { view: { time }, timeline, recording } = player;
  const { until } = recording.span(recording.chapter(time));
  const interrupts = timeline.stops.some(stop => stop.at > time && stop.at < Math.min(until, time + 100));
  return edit({ ...event, seen: time, interrupts }, ({ events, tunnels, result }) => {
    const hit = result.events.at(-1)?.tunnels.filter(outcome => !outcome.endFailed).sort((a, b) => b.outageMs - a.outageMs) ?? [];
    const keeps = !hit.length || hit.some(outcome => outcome.name === tunnels[player.view.tunnel]?.name);
    const victim = keeps ? player.view.tunnel : tunnels.findIndex(tunnel => tunnel.name === hit[0].name);
    return {
      time: events.at(-1)?.at ?? 0,
      tunnel: events.at(-1)?.kind === 'add' ? tunnels.length - 1 : victim,
      playing: !matchMedia('(prefers-reduced-motion: reduce)').matches,
    };
  });
}

async function save() {
  const url = URL.createObjectURL(await (await ask('lab.yaml')).blob());
  html('a', { href: url, download: `${served.replay.name}.yaml` }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

function drawTools() {
  const { replay, schemes, canUndo } = served;
  const { settled } = replay.result;
  /** @param {object} change */
  const restart = change => edit(change, () => ({ time: 0 })).catch(complain);
  const [protection, , spare] = planFacts(settled);
  fill(subtitle, `${protection[1]} protected; spare ${spare[1]}`);
  const isLive = replay.result.mode === 'live';
  fill(tools,
    isLive && html('span', { class: 'badge good', title: 'Real daemons. Their tables are read whenever they are at rest.' },
      `live, ${settled.scheme}`),
    !isLive && html('label', { title: schemes.find(scheme => scheme.name === settled.scheme)?.summary }, 'Scheme',
      select(schemes.map(({ name }) => [name, name]), settled.scheme,
        value => restart({ kind: 'set', name: 'protection.scheme', value }), { name: 'scheme', 'data-key': 'scheme' })),
    !isLive && html('label', {}, 'against', select(['links', 'nodes', 'srlgs', 'all'].map(word => [word, word]), settled.against,
      value => restart({ kind: 'set', name: 'protection.against', value }), { name: 'against', 'data-key': 'against' })),
    button('Add tunnel', () => askForTunnel(replay, tunnel => happen({ kind: 'add', ...tunnel })), { 'data-key': 'add' }),
    !isLive && button('Undo', () => restart({ kind: 'undo' }), { disabled: !canUndo, 'data-key': 'undo' }),
    !isLive && button('Clear', () => restart({ kind: 'clear' }),
      { disabled: !replay.events.length, title: 'Remove all events' }),
    button('Save', () => save().catch(complain), { title: 'Download the lab, with its events, as a lab file' }));
}

document.body.className = 'lab';
/** @type {Prose[]} */
const prose = await (await ask('lesson')).json();
const { column, toggle } = prose.length ? lesson(prose) : { column: null, toggle: null };
document.body.append(header(served.replay.name, subtitle, tools, toggle), notice, html('main', {}, column, player.element));
drawTools();
player.set({});

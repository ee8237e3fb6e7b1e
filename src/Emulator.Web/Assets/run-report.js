// The report of a run.
import { hint, html } from './dom.js';
import { count, duration, eventName } from './format.js';
import { phaseKey, recovery } from './outage.js';
import { Player } from './player.js';
import { outcomeTable, planSections, summary, trafficTables } from './result-sections.js';
import { embedded, header, section } from './shell.js';

const data = /** @type {Replay} */ (await embedded());
const { result } = data;
const player = new Player(data);
const { recording } = player;
const chapters = data.events.map((_, index) => index).filter(index => recording.chapter(data.events[index].at) === index);

document.body.className = 'report';
document.body.append(
  header(data.name, `${count(data.routers.length, 'router')}, ${count(data.links.length, 'link')}; ${result.settled.scheme} `
    + `against ${result.settled.against}; ${result.mode} time, seed ${result.seed}`),
  html('main', {},
    summary(result),
    player.element,
    data.leftOut > 0 && hint(`To keep this file small, the replay leaves out ${count(data.leftOut, 'message')}. `
      + 'The figures count everything, and --pcap records everything.'),
    chapters.map(chapter => {
      const { at } = data.events[chapter];
      const outcomes = recording.outcomes(chapter);
      return section(`${data.events.filter(event => event.at === at).map(eventName).join('; ')}, at ${duration(at)}`,
        outcomes.length ? [outcomeTable(outcomes, result.final ?? result.settled), outcomes.some(recovery)
            && phaseKey(outcomes)] : hint('No tunnel lost a probe or moved.'),
        trafficTables(recording.results(chapter)));
    }),
    planSections(result.settled)));

// It opens on the first recovery, which is also the picture that gets printed.
const [worst] = recording.outcomes(chapters[0]);
player.seek(worst ? data.events[0].at + recovery(worst) + 0.001 : 0,
  worst ? { tunnel: data.tunnels.findIndex(tunnel => tunnel.name === worst.name) } : {});

import { caption, legend } from './captions.js';
import { arrowKeys, button, fill, focus, html, select } from './dom.js';
import { clip } from './format.js';
import { ladderPanel } from './ladder-panel.js';
import { NetworkMap } from './map.js';
import { matrixPanel } from './matrix-panel.js';
import { messageDrawer } from './message-drawer.js';
import { drawState, drawTraffic } from './overlays.js';
import { lastBy, Recording } from './recording.js';
import { routerPanel } from './router-panel.js';
import { splitPanel } from './split-panel.js';
import { storyPanel } from './story-panel.js';
import { Timeline } from './timeline.js';
import { Transport } from './transport.js';
import { tunnelPanel } from './tunnel-panel.js';
import { whyPanel } from './why-panel.js';

const PANELS = [storyPanel, ladderPanel, tunnelPanel, matrixPanel, whyPanel, splitPanel, routerPanel];

/** While a replay runs, a panel is drawn at most this often, in milliseconds. */
const PANEL_PERIOD = 200;

/** The replay: a map, panels and a timeline, all showing one moment of a recording. */
export class Player {
  /** @type {View} */
  view = {
    time: 0, stop: -1, playing: false, speed: 1, tab: 'Story', layer: 'paths',
    tunnel: 0, router: 0, message: -1, cell: null, classes: ['rsvp', 'bfd'],
  };

  /** Whether a click makes a silent failure. */
  silent = false;
  /** The width that a panel may fill, in pixels. */
  room = 400;
  #toolbar = html('div', { class: 'toolbar' });
  #caption = html('div', { class: 'caption', role: 'status' });
  #legend = html('div', { class: 'key legend' });
  #tabs = html('div', { class: 'tabs', role: 'tablist' });
  #panel = html('div', { class: 'panel', role: 'tabpanel', tabindex: 0 });
  #drawer = html('section', { class: 'drawer', 'aria-label': 'Message' });
  #transport;
  /** @type {Map<string, unknown[]>} */
  #keys = new Map();
  #frame = 0;
  #lastFrameAt = 0;
  #lastPanelAt = 0;

  /**
   * @param {Replay} data
   * @param {Actions} [actions]
   */
  constructor(data, actions) {
    this.actions = actions;
    this.recording = new Recording(data);
    this.view.tunnel = data.tunnels.length ? 0 : -1;
    this.timeline = new Timeline(this.recording, this.view);
    this.map = new NetworkMap(data, {
      link: (link, shifted) => (actions
        ? this.toggle({ scope: 'link', name: data.links[link].name }, shifted)
        : this.set({ tab: 'Router', router: data.links[link].a })),
      router: router => this.set({ tab: 'Router', router }),
      redrawn: () => this.#draw(),
    });
    this.#transport = new Transport(this);
    this.element = html('div', { class: 'player' },
      html('section', { class: 'stage' }, this.#toolbar, this.#caption, this.map.element, this.#legend),
      html('aside', {}, this.#tabs, this.#panel, this.#drawer),
      this.#transport.element);
    new ResizeObserver(([entry]) => {
      this.room = Math.floor(entry.contentRect.width) || this.room;
      this.set({});
    }).observe(this.#panel);
    this.#tabs.addEventListener('keydown', event => this.#walkTabs(event));
    document.addEventListener('keydown', event => this.#press(event));
  }

  get #panels() {
    return PANELS.filter(panel => panel.fits?.(this.recording.data) ?? true);
  }

  /**
   * Shows another recording of the same network.
   * @param {Replay} data
   * @param {Partial<View>} changes
   */
  load(data, changes) {
    this.recording = new Recording(data);
    this.view.tunnel = Math.min(this.view.tunnel, data.tunnels.length - 1);
    this.view.tab = this.#panels.some(({ title }) => title === this.view.tab) ? this.view.tab : storyPanel.title;
    this.#keys.clear();
    this.set({ stop: -1, ...changes });
  }

  /** @param {Partial<View>} changes */
  set(changes) {
    const layer = PANELS.find(panel => panel.title === changes.tab)?.layer ?? this.view.layer;
    Object.assign(this.view, { layer }, changes);
    this.view.layer = this.view.layer === 'why' && !this.recording.hasPrices ? 'paths' : this.view.layer;
    this.#when('timeline', [this.view.tunnel, this.view.classes], () => {
      this.timeline = new Timeline(this.recording, this.view);
      this.view.stop = -1;
    });
    this.#draw();
    if (this.view.playing && !this.#frame) {
      this.#lastFrameAt = performance.now();
      this.#frame = requestAnimationFrame(now => this.#advance(now));
    }
  }

  /**
   * @param {number} time
   * @param {Partial<View>} changes
   */
  seek(time, changes = {}) {
    this.set({ time, stop: -1, playing: false, ...changes });
  }

  playOrPause() {
    const { playing, time } = this.view;
    this.set({ playing: !playing, stop: -1, time: !playing && time >= this.recording.data.end ? 0 : time });
  }

  /** Goes to the next or the previous message, or thing that a router did. @param {1 | -1} way */
  step(way) {
    const { stops } = this.timeline;
    const { time, stop: current, message } = this.view;
    const stop = current >= 0 ? current + way : lastBy(stops, way > 0 ? time : time - 1e-7, each => each.at) + Math.max(0, way);
    const { start, end } = this.recording.data;
    this.seek(stops[stop]?.at ?? (way > 0 ? end : start), {
      stop: stop in stops ? stop : -1, message: message < 0 ? -1 : stops[stop]?.message?.id ?? message,
    });
  }

  /** Goes to the next or the previous event. @param {1 | -1} way */
  jump(way) {
    const { start, end, events } = this.recording.data;
    const times = [start, 0, ...events.map(event => event.at), end];
    this.seek((way > 0 ? times : times.reverse()).find(time => way * (time - this.view.time) > 0) ?? this.view.time);
  }

  /**
   * Fails what is whole at this moment, and repairs what is not.
   * @param {Pick<Failure, 'scope' | 'name'>} target
   * @param {boolean} shifted
   */
  toggle(target, shifted) {
    const { links } = this.recording.data;
    // Nothing can change a live lab's past.
    const faults = this.recording.faults(this.recording.data.result.mode === 'live' ? Infinity : this.view.time);

    // A link that is down with its router or its SRLG comes back only with them.
    const cause = faults.find(fault => fault.scope === target.scope && fault.name === target.name)
      ?? faults.find(fault => target.scope === 'link' && fault.links.some(link => links[link].name === target.name));
    this.actions?.toggle(cause ?? target, Boolean(cause), this.silent || shifted);
  }

  /** A table's cell that names a tunnel, and chooses it. @param {number} tunnel */
  tunnelCell(tunnel) {
    const name = this.recording.data.tunnels[tunnel]?.name ?? 'a bypass';
    const show = tunnel < 0 ? name : button(name, () => this.set({ tunnel }), { class: 'link', 'data-key': `tunnel ${tunnel}` });
    return { sort: name, show };
  }

  /** @param {number} now */
  #advance(now) {
    const { timeline, view, recording: { data: { end } } } = this;
    const elapsed = Math.max(0, Math.min(250, now - this.#lastFrameAt));
    this.#lastFrameAt = now;
    if (view.playing) {
      const time = Math.min(end, view.speed
        ? timeline.timeAt(timeline.positionOf(view.time) + view.speed * elapsed / 1000)
        : view.time + elapsed);
      this.set({ time, playing: time < end });
    }
    this.#frame = view.playing ? requestAnimationFrame(next => this.#advance(next)) : 0;
  }

  /**
   * @param {string} part
   * @param {unknown[]} key all that the part depends on, but for the recording
   * @param {() => unknown} draw
   */
  #when(part, key, draw) {
    const before = this.#keys.get(part);
    if (before?.length !== key.length || key.some((value, index) => value !== before[index])) {
      this.#keys.set(part, key);
      draw();
    }
  }

  #draw() {
    const { view, recording, timeline, map } = this;
    const { time, tunnel, layer, tab } = view;
    const chapter = recording.chapter(time);
    this.#when('toolbar', [tunnel, layer, recording.faults(time).map(fault => fault.name).join()], () => this.#drawToolbar());
    this.#when('tabs', [tab], () => fill(this.#tabs, this.#panels.map(({ title }) =>
      button(title, () => this.set({ tab: title }), {
        role: 'tab', 'aria-selected': title === tab, tabindex: title === tab ? 0 : -1, 'data-key': title,
      }))));
    this.#when('legend', [layer], () => fill(this.#legend, legend(layer)));
    this.#when('strip', [timeline], () => this.#transport.drawStrip());
    this.#when('button', [view.playing], () => this.#transport.drawButton());
    this.#when('drawer', [view.message], () =>
      fill(this.#drawer, view.message >= 0 && messageDrawer(this, recording.message(view.message))));
    this.#transport.drawClock();

    const stop = view.stop >= 0 ? view.stop : lastBy(timeline.stops, time, each => each.at);
    const isLosing = tunnel >= 0 && recording.isLosing(tunnel, time);
    const route = tunnel < 0 ? null : recording.route(tunnel, time);
    this.#when('caption', [timeline, stop, view.stop, isLosing, route, time < 0, recording.version(time)],
      () => fill(this.#caption, caption(this, stop)));
    if (map.drawn) {
      this.#when('state', [map.drawn, recording.version(time), chapter, route, tunnel, layer, tab, view.router, view.cell],
        () => drawState(this));
      drawTraffic(this);
    }

    const panel = PANELS.find(({ title }) => title === tab) ?? storyPanel;
    this.#when('tab', [tab], () => {
      this.#panel.scrollTop = this.#lastPanelAt = 0;
      this.#panel.setAttribute('aria-label', tab);
    });
    if (!view.playing || performance.now() - this.#lastPanelAt > PANEL_PERIOD) {
      this.#lastPanelAt = performance.now();
      this.#when('panel', [tab, ...panel.key(this)], () => fill(this.#panel, panel.draw(this)));
      this.#follow();
    }
  }

  /** Fades the panel's lines that are still to come, and keeps the latest in sight. */
  #follow() {
    const lines = [...this.#panel.querySelectorAll('[data-at]')];
    const latest = lastBy(lines, this.view.time, line => Number(line.getAttribute('data-at')));
    this.#when('line', [lines[0], latest], () => {
      lines.forEach((line, index) => {
        line.classList.toggle('future', index > latest);
        line.classList.toggle('latest', index === latest);
      });
      if (this.view.tab === 'Ladder' && latest >= 0) {
        const [line, panel] = [lines[latest].getBoundingClientRect(), this.#panel.getBoundingClientRect()];
        this.#panel.scrollTop += Math.max(0, line.bottom + 40 - panel.bottom) + Math.min(0, line.top - 130 - panel.top);
      }
    });
  }

  #drawToolbar() {
    const { view, recording, actions } = this;
    const { tunnels, srlgs } = recording.data;
    const isDown = (/** @type {string} */ name) => recording.faults(view.time).some(f => f.scope === 'srlg' && f.name === name);
    /** @type {[View['layer'], string][]} */
    const layers = [['paths', 'Paths'], ['capacity', 'Capacity'], ['why', 'Prices']];
    fill(this.#toolbar,
      html('label', {}, 'Tunnel', select([[-1, 'All'], ...tunnels.map(({ name }, index) =>
        /** @type {[number, string]} */ ([index, clip(name, 40)]))],
      view.tunnel, value => this.set({ tunnel: Number(value) }), { 'data-key': 'tunnel' })),
      html('div', { class: 'choice', role: 'group', 'aria-label': 'Show on the map' }, layers.map(([layer, name]) =>
        button(name, () => this.set({ layer }), { 'aria-pressed': layer === view.layer, 'data-key': layer,
          disabled: layer === 'why' && !recording.hasPrices }))),
      actions && html('label', { class: 'aside', title: 'The carrier stays up, so BFD has to notice. Or hold Shift.' },
        html('input', { type: 'checkbox', checked: this.silent, 'data-key': 'silent',
          onchange: () => (this.silent = !this.silent) }),
        'Fail silently'),
      actions && srlgs.length > 0 && html('div', { class: 'srlgs' }, 'SRLGs', srlgs.map(({ name }) =>
        button(name, event => this.toggle({ scope: 'srlg', name }, event.shiftKey),
          { 'aria-pressed': isDown(name), title: `${isDown(name) ? 'Repair' : 'Fail'} this SRLG`,
            'data-key': `srlg ${name}` }))));
  }

  /** @param {KeyboardEvent} event */
  #walkTabs(event) {
    const way = arrowKeys[event.key]?.x;
    if (way) {
      event.preventDefault();
      const panels = this.#panels;
      const index = panels.findIndex(({ title }) => title === this.view.tab);
      this.set({ tab: panels[(index + way + panels.length) % panels.length].title });
      focus(this.#tabs.querySelector('[aria-selected=true]'));
    }
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const target = event.target instanceof Element ? event.target : document.body;
    if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey
      || target.closest('select, dialog') || (event.key === ' ' && target.closest('button, summary, [type=checkbox]'))) {
      return;
    }
    /** @type {Record<string, (() => void) | undefined>} */
    const keys = {
      ' ': () => this.playOrPause(),
      ArrowLeft: () => this.step(-1),
      ArrowRight: () => this.step(1),
      ',': () => this.step(-1),
      '.': () => this.step(1),
      '[': () => this.jump(-1),
      ']': () => this.jump(1),
      Escape: () => this.set({ message: -1 }),
    };
    if (keys[event.key]) {
      event.preventDefault();
      keys[event.key]?.();
    }
  }
}

import { asFiles, send } from './api.js';
import { Camera } from './camera.js';
import { button, fill, html } from './dom.js';
import { form } from './editor-forms.js';
import { drawDraft } from './editor-overlays.js';
import { watchGestures } from './gestures.js';
import { isCrowded, NetworkMap } from './map.js';
import { complain } from './notices.js';
import { searchBox } from './search.js';
import { Sheet } from './sheet.js';

/** In milliseconds: a draft is checked once the reader has paused for so long. */
const PAUSE = 400;

/** @type {PartKind[]} */
const KINDS = ['router', 'link', 'tunnel'];

/** @type {[PartKind | 'select', string, string][]} */
const TOOLS = [
  ['select', 'Select', 'Click a router, a link or a tunnel to change it. Drag a router to move it.'],
  ['router', 'Router', 'Click an empty place to add a router, or drop a lab or a network file on the page.'],
  ['link', 'Link', 'Click two routers, or drag from one to the other.'],
  ['tunnel', 'Tunnel', 'Click the head-end, and then the tail.'],
];

/** Draws a lab. No router runs meanwhile, so a change takes no time, however large the network. */
export class Editor {
  /** @type {{ kind: PartKind, part: Keys } | null} */
  chosen = null;
  /** The router at which a new link or tunnel begins, or -1. */
  firstEnd = -1;
  #toolbar = html('div', { class: 'toolbar' });
  #caption = html('div', { class: 'caption', role: 'status' });
  #panel = html('div', { class: 'panel' });
  #findings = html('div', { class: 'problems', role: 'status' });
  #sheet;
  #onChange;
  #timer = 0;

  /**
   * @param {import('./draft.js').Draft} draft
   * @param {Scheme[]} schemes
   * @param {() => void} onChange
   */
  constructor(draft, schemes, onChange) {
    this.draft = draft;
    this.schemes = schemes;
    this.#onChange = onChange;
    this.#sheet = new Sheet(draft);
    /** @type {PartKind | 'select'} */
    this.tool = draft.parts('router').length ? 'select' : 'router';
    this.map = new NetworkMap(draft.topology(), {
      link: link => this.choose('link', draft.parts('link')[link]),
      router: router => this.#pressRouter(router),
      background: point => (this.tool === 'router' ? this.#addRouter(point) : this.choose(null)),
      redrawn: () => drawDraft(this),
    }, new Camera(), this.#sheet.place);
    this.element = html('div', { class: 'player editor' },
      html('section', { class: 'stage' }, this.#toolbar, this.#caption, this.map.element),
      html('aside', {}, this.#panel, this.#findings));
    watchGestures(this);
    this.#drawTools();
    this.drawPanel();
    this.#checkSoon();
  }

  /**
   * @param {() => unknown} make
   * @param {unknown} [reason] changes in a row for the same reason are undone together
   */
  change(make, reason) {
    this.draft.remember(reason);
    make();
    this.#changed();
  }

  undo() {
    this.draft.undo();
    this.#changed();
    this.choose(null);
  }

  /**
   * @param {PartKind | null} kind
   * @param {Keys} [part]
   */
  choose(kind, part) {
    this.chosen = kind && part ? { kind, part } : null;
    this.firstEnd = -1;
    this.#drawTools();
    this.drawPanel();
    this.#panel.scrollTop = 0;
  }

  removeChosen() {
    const { chosen } = this;
    if (chosen) {
      this.change(() => this.draft.remove(chosen.kind, chosen.part));
      this.choose(null);
    }
  }

  /**
   * @param {number} router
   * @param {Point} to on the map
   * @param {unknown} reason
   */
  move(router, to, reason) {
    this.change(() => Object.assign(this.draft.parts('router')[router], this.#sheet.at(to)), reason);
  }

  /**
   * Adds a link or a tunnel, whichever the tool makes.
   * @param {number} from
   * @param {number} to
   */
  join(from, to) {
    const ends = [from, to].map(router => this.draft.parts('router')[router].name);
    const kind = this.tool === 'link' ? 'link' : 'tunnel';
    this.change(() => (kind === 'link' ? this.draft.addLink(ends) : this.draft.addTunnel(ends)));
    this.choose(kind, this.draft.parts(kind).at(-1));
  }

  /** Has the server read the draft, and shows what it finds. @returns {Promise<Checked>} */
  async check() {
    clearTimeout(this.#timer);
    const { text, parts } = this.draft.file();
    /** @type {Checked} */
    const checked = await send('drafts', asFiles(text));
    /** @type {(problem: Problem, severity: string) => Child} */
    const finding = ({ line, cause, fix }, severity) => {
      const part = parts[line - 1];
      const kind = KINDS.find(each => part && this.draft.parts(each).includes(part));
      return html('p', { class: severity },
        kind && [button(`${kind} ${part?.name}`, () => this.choose(kind, part), { class: 'link' }), ': '], `${cause} ${fix}`);
    };
    if (text === this.draft.file().text) {
      fill(this.#findings, this.draft.parts('link').length
        ? [checked.errors.map(error => finding(error, 'warning')), checked.warnings.map(warning => finding(warning, 'hint'))]
        : html('p', { class: 'hint' }, 'A lab needs two routers and a link before it can run.'));
    }
    return checked;
  }

  drawPanel() {
    fill(this.#panel, form(this));
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    if (event.target instanceof Element && event.target.closest('input, textarea, select, dialog')) {
      return;
    }
    if (event.key === 'Delete' || event.key === 'Backspace') {
      this.removeChosen();
    } else if (event.key === 'Escape') {
      this.choose(null);
    } else if (event.key === 'z' && (event.ctrlKey || event.metaKey)) {
      this.undo();
    }
  }

  close() {
    clearTimeout(this.#timer);
    this.map.close();
  }

  #changed() {
    this.map.show(this.draft.topology());
    this.#onChange();
    this.#checkSoon();
  }

  #checkSoon() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.check().catch(complain), PAUSE);
  }

  /** @param {Point} point */
  #addRouter(point) {
    this.change(() => this.draft.addRouter(this.#sheet.at(point)));
    this.choose('router', this.draft.parts('router').at(-1));
  }

  /** @param {number} router */
  #pressRouter(router) {
    if (this.tool !== 'link' && this.tool !== 'tunnel') {
      this.choose('router', this.draft.parts('router')[router]);
    } else if (this.firstEnd >= 0 && this.firstEnd !== router) {
      this.join(this.firstEnd, router);
    } else {
      this.chosen = null;
      this.firstEnd = this.firstEnd === router ? -1 : router;
      this.#drawTools();
      this.drawPanel();
    }
  }

  #drawTools() {
    const { draft, map } = this;
    /** @type {(kind: PartKind, part: Keys) => void} */
    const show = (kind, part) => {
      const ends = kind === 'router' ? [part.name] : part.ends ?? [part.from, part.to];
      this.choose(kind, part);
      map.frame(draft.parts('router').flatMap(({ name }, router) => (ends.includes(name) ? router : [])));
    };
    fill(this.#toolbar,
      html('div', { class: 'choice', role: 'group', 'aria-label': 'Tool' }, TOOLS.map(([tool, name]) => button(name, () => {
        this.tool = tool;
        this.choose(null);
      }, { 'aria-pressed': tool === this.tool, 'data-key': tool }))),
      this.tool === 'router' && button('Add one in a free place', () => this.#addRouter(map.freePoint()), { 'data-key': 'free' }),
      isCrowded(draft.topology()) && searchBox(() => KINDS.flatMap(kind =>
        draft.parts(kind).map(part => ({ kind, name: part.name, choose: () => show(kind, part) })))));
    fill(this.#caption, html('p', {}, this.firstEnd >= 0
      ? `From ${draft.parts('router')[this.firstEnd].name}: now click the other end.`
      : TOOLS.find(([tool]) => tool === this.tool)?.[2]));
    map.element.dataset.tool = this.tool;
    if (map.drawn) {
      drawDraft(this);
    }
  }
}

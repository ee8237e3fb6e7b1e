// What the C# side hands to the page. Routers, links, tunnels and failures are indices; link l is the arcs 2l and 2l + 1.
// Times are milliseconds from the settled network. Bandwidth is in bit/s, except in the result, which is the run's JSON.

interface Router { name: string; id: string; lon: number | null; lat: number | null; domain: string | null }
interface Link { name: string; a: number; b: number; capacity: number | null; delay: number; srlgs: string[] }
interface Topology { routers: Router[]; links: Link[] }
interface Failure { scope: 'link' | 'router' | 'srlg'; name: string; links: number[]; router: number }

interface Tunnel {
  name: string; from: number; to: number; bandwidth: number; backupBandwidth: number;
  /** Where traffic is spread, the arcs of its other paths follow those of the main one. */
  moves: { at: number; arcs: number[] | null }[];
  /** For a multipath, the arc by which each of the probes' flows left the head-end. */
  flows: { at: number; arcs: number[] }[];
  losses: { from: number; until: number; ended: boolean }[];
}

/** With the failures in force after it, and the arcs that they cut. */
interface LabEvent { at: number; kind: string; subject: string; silent: boolean; faults: Failure[]; cut: number[] }
interface Note { at: number; router: number; tunnel: number; phase: string; text: string }

type MessageClass = 'rsvp' | 'bfd' | 'ospf' | 'ack';
interface Field { name: string; value: string; children: Field[] | null; about: string | null }
interface Decode { about: string | null; layers: Field[]; bytes: string }
interface Message {
  id: number; at: number; arrives: number; arc: number; class: MessageClass; kind: string; detail: string;
  tunnels: number[]; decode: Decode | null;
}

interface PortRow { arc: number; carrier: boolean; ospf: string; bfd: string | null; working: number; spare: number }
interface CellRow { arc: number; failure: number; bandwidth: number }
interface FmtRow { arc: number; tunnel: number; bandwidth: number; failures: number[] }
interface HeadRow { tunnel: number; working: number[] | null; backup: number[] | null; survives: number[] | null }
interface BranchRow { tunnel: number; router: number; working: number; backup: number; arcs: number[] | null }
interface LoadRow { arc: number; load: number; capacity: number | null; congested: boolean }
interface MemberRow { tunnel: number; path: number; arcs: number[]; state: 'up' | 'down' | 'held'; share: number }
interface SplitRow { tunnel: number; order: number; pattern: string; shares: number[]; failures: number[] }
interface DatabaseRow { router: number; kind: string; count: number }
interface LspRow {
  router: number; tunnel: number; name: string; lsp: number; lspId: number; kind: string | null;
  inArc: number | null; inLabel: number | null; outArc: number | null; outLabel: number | null;
}
interface Held<Row> { from: number; until: number | null; row: Row }
interface Tables {
  ports: PortRow[]; cells: CellRow[]; fmt: FmtRow[]; lsps: LspRow[]; heads: HeadRow[]; branches: BranchRow[];
  members: MemberRow[]; splits: SplitRow[]; databases: DatabaseRow[]; loads: LoadRow[];
}
type Histories = { [Name in keyof Tables]: Held<Tables[Name][number]>[] };

interface PlanTunnel {
  name: string; from: string; to: string; bandwidth: number; unprotectedBecause: string | null;
  working?: string[] | null; backup?: string[] | null; paths?: string[][]; splits?: Record<string, number[]>;
  segments?: { backup: string[]; head: string }[];
}
interface Plan {
  scheme: string; against: string; tunnels: PlanTunnel[]; totals: { working: number; spare: number };
  links: { name: string; ends: string[]; capacity: number | null; working: number[]; spare: number[] }[];
}
interface Outcome {
  name: string; restored: boolean; lostProbes: number; outageMs: number; endFailed: boolean;
  detectMs: number | null; notifyMs: number | null; switchMs: number | null; lostAfterMs: number | null;
  detectedBy: string | null; notifiedBy: string | null; move: string | null; path: string[] | null;
}
interface CongestedArc { link: string; from: string; peakLoad: number; capacity: number }
/** Both are null where the traffic could not be followed. */
interface Traffic {
  congestion: (CongestedArc & { durationMs: number; lostMegabits: number; ended: boolean })[] | null;
  loops: { routers: string[]; tunnels: string[]; durationMs: number }[] | null;
}
interface RunResult {
  lab: string; mode: string; seed: number; passed: boolean; violations: { rule: string; message: string }[];
  goal?: { met: boolean };
  reliable: boolean; caveats: string[]; limitations?: string[]; unrestored: number; settled: Plan; final?: Plan;
  congestedArcs: number | null; congestionMegabits: number | null; settledCongestion: CongestedArc[];
  events: (Traffic & { atMs: number; kind: string; target: string; mode: string | null; unrestored: number; tunnels: Outcome[] })[];
}

/** What a router on the named tunnels' paths holds against the failure of an arc, with its P-space and its Q-space. */
interface Repair {
  arc: number; destination: number; tunnels: string[]; protects: 'link' | 'node' | 'srlg'; path: number[] | null;
  segments: { to: number; over: number | null }[]; whyNone: string | null; p: number[]; q: number[];
}

interface Replay extends Topology {
  repairs: Repair[];
  name: string; start: number; end: number; reservation: 'none' | 'dedicated' | 'shared'; probeInterval: number;
  /** Whether backups may begin and end along the working path. */
  piecewise: boolean;
  srlgs: { name: string; links: number[] }[];
  failures: Failure[]; tunnels: Tunnel[]; events: LabEvent[]; notes: Note[]; messages: Message[]; leftOut: number;
  tables: Omit<Histories, 'members'> & { lanes: Histories['members'] };
  result: RunResult;
}

interface SweepEvent {
  passed: boolean; rank: number; lostMegabits: number; lastingLoss: number;
  overloads: { link: string; from: string; load: number; booked: number }[];
}
interface Sweep extends Topology {
  result: Omit<RunResult, 'events'> & {
    events: (RunResult['events'][number] & SweepEvent)[];
    outageMs: { count: number; p50: number | null; p90: number | null; p99: number | null; max: number | null };
  };
  /** The links that each event cuts. */
  cuts: number[][];
  charts: Chart[];
}

interface TableReport {
  name: string; about: string; interrupted: boolean;
  sheets: { heading: string; note: string; columns: string[]; rows: import('./table.js').Cell[][]; charts: Chart[] }[];
}

/** A node of a lesson's text. */
interface Prose { tag: keyof HTMLElementTagNameMap | null; text: string | null; children: Prose[] | null }

/** The text of an SVG file. */
interface Chart { title: string; svg: string }

// The page's own types.

interface Point { x: number; y: number }
type Child = Node | string | number | null | undefined | false | Child[];
type Attributes = Record<string, string | number | boolean | null | undefined | ((event: never) => unknown)>;

/** An LSP, put together from the rows that its routers hold. Only a detour that merges has more arcs than hops. */
interface Lsp { id: number; role: 'working' | 'backup' | 'other'; up: boolean; hops: LspRow[]; arcs: number[] }

/** A place where stepping halts. */
interface Stop { at: number; event?: LabEvent; note?: Note; message?: Message }

/** All that the reader has chosen. An index of -1 chooses nothing. */
interface View {
  time: number; stop: number; playing: boolean; speed: number; tab: string; layer: 'paths' | 'capacity' | 'load' | 'why';
  tunnel: number; router: number; message: number; cell: { arc: number; failure: number } | null; classes: MessageClass[];
  /** Whether only the chosen tunnel's routers are shown. */
  only: boolean;
  found: Found | null;
}

/** What a search has marked. */
interface Found { routers: number[]; links: number[] }

interface MapEvents {
  link(link: number, shifted: boolean): void;
  router(router: number, shifted: boolean): void;
  background?(at: Point): void;
  redrawn(): void;
}

/** Where the routers go in a box that is given by its upper left corner. */
type Placing = (topology: Topology, box: Point & { width: number; height: number }) => Point[];

/** What a page with a server behind it can do. */
interface Actions {
  toggle(failure: Pick<Failure, 'scope' | 'name'>, isDown: boolean, silent: boolean): void;
  decode(message: Message): Promise<Decode>;
  drawn(): void;
}

/** A panel is drawn again only when its key changes; in between it may follow the clock. */
interface Panel {
  title: string; layer?: View['layer'];
  /** Whether it has anything to say about such a recording; it has, if this is absent. */
  fits?(recording: import('./recording.js').Recording): boolean;
  key(player: import('./player.js').Player): unknown[];
  draw(player: import('./player.js').Player): Child;
}

interface Scheme { name: string; summary: string; family: string; isUsual: boolean }

/** The network after so many events, just before the next. */
interface Standing { events: number; tunnels: number; protected: number; down: number; working: number; spare: number }

/** What the server answers. An empty page has no replay, a live lab no schemes, and only an attached lab a revision. */
interface Served { replay: Replay | null; standings: Standing[]; schemes: Scheme[]; canUndo: boolean; revision: number | null }
type Running = Served & { replay: Replay };

/** A map of a lab file. Its values are text, lists and further maps. */
type Keys = Record<string, any>;
type PartKind = 'router' | 'link' | 'tunnel';
interface SentFile { path: string; content: Blob }
interface Problem { source: string; line: number; cause: string; fix: string }

/** What the server makes of some files: a lab's keys and its text, or else errors. */
interface Checked { keys: Keys | null; text: string | null; origin: string | null; errors: Problem[]; warnings: Problem[] }

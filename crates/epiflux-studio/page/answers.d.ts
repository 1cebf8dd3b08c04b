// What the page and the server say to each other. The server's side is in crates/epiflux-app/src/studio.

interface Branch {
  step: number;
  name: string;
  value: string;
}

/** All that decides a run. Numbers are kept as typed, and an empty one stands for the usual. */
interface Setup {
  scenario: string;
  text: string | null;
  files: { name: string; sha256: string }[];
  settings: Record<string, string>;
  branches: Branch[];
  steps: string;
  seed: string;
  replicates: string;
}

/** An error or a warning. `text` is all of it, with its place and the advice. */
interface Remark {
  message: string;
  line: number | null;
  text: string;
}

interface Entry {
  name: string;
  kind: "preset" | "example" | "given";
  title: string;
  about: string;
  text: string;
}
interface Gallery {
  version: string;
  first: string | null;
  entries: Entry[];
  heat: string[];
  mostFileBytes: number;
}

interface State {
  name: string;
  susceptible: boolean;
  infected: boolean;
  infectious: boolean;
  dead: boolean;
  light: string;
  dark: string;
}

interface Parameter {
  name: string;
  about: string;
  kind: "real" | "whole" | "boolean" | "choice" | "network" | "town" | "table";
  choices: string[] | null;
  min: number | null;
  max: number | null;
  step: number | null;
  default: string;
  value: string;
  allowed: string;
  canBranch: boolean;
}

interface Arrow {
  from: number;
  to: number;
  trigger: "Contact" | "Transition" | "Policy" | "NaturalDeath";
  label: string;
  words: string;
}

interface Model {
  title: string;
  about: string;
  agents: number;
  steps: number;
  dt: number;
  dates: string[] | null;
  seed: string;
  replicates: number;
  states: State[];
  parameters: Parameter[];
  arrows: Arrow[];
  description: string;
  warnings: Remark[];
  inputs: string[];
  stem: string;
  /** The saved scenario that `command` needs, if it needs one. */
  scenarioFile: string | null;
  command: string;
}

/** A setup that has compiled. */
interface Run {
  setup: Setup;
  model: Model;
}

interface Progress {
  done: number;
  total: number;
}
interface Figure {
  run: number;
  mean: number;
  low: number;
  high: number;
}

interface Curves extends Progress {
  figures: Record<"attackRate" | "peak" | "peakStep" | "deaths", Figure>;
  policies: { name: string; isIdle: boolean; periods: [number, number][] }[];
  /** Those that showed only as the replicates ran. */
  warnings: string[];
  /** Of the first replicate: a row for each step, and a column for each state. */
  counts: Uint32Array;
  entries: Uint32Array;
  /** State by state, and in each step by step: the 5th, 25th, 50th, 75th and 95th percentile. */
  countBands: Float32Array;
  entryBands: Float32Array;
}

interface Cohort {
  step: number;
  cases: number;
  value: number;
  interval: [number, number] | null;
}
interface Reproduction extends Progress {
  run: Cohort[];
  pooled: Cohort[];
  isCutShort: boolean;
  /** Why there are no points, where they would be wrong. */
  whyNone?: string;
}

interface SceneBase {
  view: string;
  views: string[];
  stride: number;
}
interface NetworkScene extends SceneBase {
  kind: "network" | "crowd";
  agents: Uint32Array;
  points: Float32Array;
  links: Uint32Array;
  areLinksCut: boolean;
}
interface GridScene extends SceneBase {
  kind: "lattice" | "walkers";
  width: number;
  height: number;
}
interface PlaceType {
  name: string;
  corners: [number, number][];
}
interface TownScene extends SceneBase {
  kind: "town";
  types: PlaceType[];
  credit: string | null;
  places: Float32Array;
  placeTypes: Uint32Array;
  bends: Float32Array;
  roadLengths: Uint32Array;
  roadWeights: Uint8Array;
}
type Scene = NetworkScene | GridScene | TownScene;

interface Frame {
  step: number;
  isOver: boolean;
  agents: number;
  counts: number[];
  outings: string[];
  /** For each dot or cell. In a town: for each outing, and then for the night. */
  states: Uint8Array;
  /** In the same layout, each dot's cell or place. */
  spots?: Uint32Array;
  /** Pairs of dots: who infected whom in this step. */
  caught?: Uint32Array;
  /** Only if they differ from the scene's. */
  links?: Uint32Array;
}

type Subject = { agent: number } | { cell: number } | { place: number };
interface NamedAgent {
  number: number;
  id: string;
}
interface NamedPlace {
  number: number;
  id: string;
  name: string;
  type: string;
}
interface Change {
  step: number;
  agent: NamedAgent;
  to: number;
  place: NamedPlace | null;
  source?: NamedAgent;
  layer?: string;
  policy?: string;
}

interface AgentFacts {
  kind: "agent";
  agent: NamedAgent;
  state: number;
  traits: [string, string | number | null][];
  neighbours: [string, number][];
  cell: number | null;
  home: NamedPlace | null;
  place: NamedPlace | null;
  /** None for an agent who was born during the run. */
  firstState: number | null;
  changes: Change[];
  changeCount: number;
  infected: Change[];
  infectedCount: number;
}
interface PlaceFacts {
  kind: "place";
  place: NamedPlace;
  residents: number;
  infections: number;
  counts: number[];
  present: [NamedAgent, number][];
}
type Facts = AgentFacts | PlaceFacts | { kind: "nobody" };

/** A mean with its 90% confidence interval. What the runs cannot tell is null. */
interface Estimate {
  value: number | null;
  low: number | null;
  high: number | null;
}
interface Effect {
  figure: string;
  base: number;
  alternative: number;
  averted: Estimate;
  share_averted: Estimate;
  better: number;
  worse: number;
}
interface Comparison extends Progress {
  effects: Effect[];
  courses: [number, number[]][][];
  warnings: string[];
}

interface Scale {
  name: string;
  places: number[];
  words: string[];
}
interface SweptFigure {
  name: string;
  means: (number | null)[];
  spreads: number[][];
  threshold: { level: number; at: Estimate } | null;
}
interface Sweep extends Progress {
  scales: Scale[];
  figures: SweptFigure[];
  failures: [number, string] | null;
  command: string;
}

interface CaseTable {
  steps: number[] | null;
  dates: string[] | null;
  timeColumn: string;
  columns: [string, (number | null)[]][];
  warnings: string[];
}
interface Upload {
  name: string;
  sha256: string;
  scenario?: string;
  isTown?: boolean;
  network?: { agents: number; links: number };
  cases?: CaseTable;
  faults: string[];
}

/** For each question: what is sent, and each message that comes back. */
interface Questions {
  gallery: [object, Gallery];
  model: [Setup, { names: string[] } | Model];
  curves: [Setup, Curves];
  reproduction: [Setup, Reproduction];
  scene: [{ setup: Setup; view: string }, Scene];
  frame: [{ setup: Setup; view: string; step: number }, Frame];
  inspect: [{ setup: Setup; step: number; outing: number; subject: Subject }, Facts];
  compare: [{ pinned: Setup; setup: Setup }, Comparison];
  sweep: [{ setup: Setup; vary: [string, string][]; replicates: string }, Sweep];
  export: [{ setup: Setup; format: string }, { name: string; bytes: Uint8Array<ArrayBuffer> }];
  upload: [Blob, Upload];
}

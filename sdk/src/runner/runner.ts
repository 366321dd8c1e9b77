import { Logger } from '../logger/logger.ts';
import { failure, oneOf } from '../settings/setting-checks.ts';
import { type Plannable, plan, SORT_ORDERS, type SortOrder, sorted } from './plan.ts';

/** The work of a command. It gives its return code; nothing or true is 0, and false or a throw is 1. */
export type CommandFunction = (runner: Runner) => unknown;

/** The last argument of `addCmd`. */
export interface CommandOptions {
  /** Commands that run first. If one of them fails, this one is skipped. */
  prereqs?: readonly string[] | undefined;
  /** Its place under the sort order `'index'`. Default: 0. */
  sortIdx?: number | undefined;
}

/** Something that adds commands to a runner. */
export interface Task {
  /** Called once, to call `addCmd`. */
  register(runner: Runner): void;
}

/** The second argument of `new Runner()`. */
export interface RunnerOptions {
  /** Default: a logger of the runner's name that always prints. */
  log?: Logger | undefined;
  /** Shown in the help. */
  version?: string | undefined;
  /** Default: `'created'`. */
  sortOrder?: SortOrder | undefined;
}

interface Command extends Plannable {
  readonly work: CommandFunction;
  readonly description: string;
}

/** A shell sees only the low eight bits, and 256 failures must not look like none. */
const MAX_EXIT_STATUS = 255;

/** Runs named commands from a command line, and shows each as a checkpoint called `task:NAME`. */
export class Runner {
  /** The logger that the runner reports to. Commands may use it too. */
  readonly log: Logger;
  /** The arguments that are not commands. */
  readonly args: string[] = [];
  /** Set by `-n`: commands are named, and not run. */
  dryRun = false;
  /** The sum of the return codes so far. */
  rc = 0;
  readonly #name: string;
  readonly #title: string;
  readonly #commands = new Map<string, Command>();
  readonly #chosen = new Set<string>();
  readonly #deleted = new Set<string>();
  #sortOrder: SortOrder = 'created';
  #wantsHelp = false;

  /** Creates a runner for the program `name`. */
  constructor(name = 'runner', { log, version, sortOrder, ...others }: RunnerOptions = {}) {
    const [unknown] = Object.keys(others);
    if (unknown) throw failure(`unknown option "${unknown}"; a Runner's options are log, version, sortOrder`);
    this.sortOrder = sortOrder ?? 'created';
    this.log = log ?? new Logger(name, { console: 'always', format: 'prefix' });
    this.#name = name;
    this.#title = version ? `${name}: v${version}` : name;
  }

  /** The order in which commands run and are listed. */
  get sortOrder(): SortOrder {
    return this.#sortOrder;
  }

  set sortOrder(order: SortOrder) {
    this.#sortOrder = oneOf('sortOrder', SORT_ORDERS, order);
  }

  /** The commands that `runAll` would run, prerequisites included, in order. Throws if those form a cycle. */
  get cmds(): string[] {
    return plan([...this.#chosen], this.#commands, this.#sortOrder).filter(
      (name) => !this.#deleted.has(name),
    );
  }

  /** Adds a command. */
  addCmd(
    name: string,
    work: CommandFunction,
    description = '',
    { prereqs = [], sortIdx = 0 }: CommandOptions = {},
  ): this {
    if (typeof name !== 'string' || !/^[^\s-]/.test(name))
      throw failure('a command needs a name that does not start with "-"');
    if (typeof work !== 'function') throw failure(`the command ${name} needs a function`);
    if (this.#commands.has(name)) throw failure(`the command ${name} is added twice`);
    this.#commands.set(name, { work, description, prereqs: [...prereqs], sortIdx });
    return this;
  }

  /** Lets tasks add their commands. A class is instantiated first. */
  register(...tasks: (Task | (new () => Task) | readonly (Task | (new () => Task))[])[]): this {
    for (const task of tasks.flat()) (typeof task === 'function' ? new task() : task).register(this);
    return this;
  }

  /** Takes a command out of this run, also where it is a prerequisite. */
  deleteCmd(name: string): void {
    this.#deleted.add(name);
  }

  /** Reads commands, `-n`, `--help` and other arguments. Everything after `--` is an argument. */
  getCliInfo(argv: readonly string[] = globalThis.process?.argv.slice(2) ?? []): void {
    const end = argv.includes('--') ? argv.indexOf('--') : argv.length;
    for (const arg of argv.slice(0, end)) {
      if (arg === '-n') this.dryRun = true;
      else if (arg === '-h' || arg === '--help') this.#wantsHelp = true;
      else if (this.#commands.has(arg)) this.#chosen.add(arg);
      else if (!this.handleUnknownArg(arg)) this.#fail(`unknown argument: ${arg}`);
    }
    this.args.push(...argv.slice(end + 1));
  }

  /** Adds the argument to `args`. Override it, and give false to refuse one. */
  handleUnknownArg(arg: string): boolean {
    this.args.push(arg);
    return true;
  }

  /** Whether the command line named no command. */
  nothingChosen(): boolean {
    return this.#chosen.size === 0;
  }

  /** Prints the list of commands. */
  reportErrMsg(): void {
    const names = sorted([...this.#commands.keys()], this.#commands, this.#sortOrder);
    const width = Math.max(0, ...names.map(({ length }) => length));
    const rows = names.map((name) => `  ${name.padEnd(width)} : ${this.#commands.get(name)?.description}`);
    console.log('%s', [this.#title, 'Choose one of these:', ...rows].join('\n'));
  }

  /** Runs one command, without its prerequisites. Its return code is added to `rc`, and given. */
  async runCmd(name: string): Promise<number> {
    const command = this.#commands.get(name);
    if (!command) return this.#fail(`unknown command: ${name}`);
    if (this.dryRun) {
      this.log.info(`dry run: ${name}`);
      return 0;
    }
    const startedMs = performance.now();
    this.log.report(`task:${name}`, null, { status: 'IN_PROGRESS', progress: 0, note: command.description });
    let rc = 1;
    try {
      rc = returnCodeOf(await command.work(this));
    } catch (error) {
      this.log.exception(`${name} failed`, error instanceof Error ? error : { error });
    }
    const outcome =
      rc === 0 ? ({ status: 'DONE', progress: 100 } as const) : ({ status: 'FAILED', progress: 0 } as const);
    const data = { rc, duration_ms: Math.round(performance.now() - startedMs) };
    this.log.report(`task:${name}`, data, { ...outcome, note: command.description });
    this.rc += rc;
    return rc;
  }

  /** Runs `cmds`, and gives `rc`. A failure stops only the commands that need the one that failed. */
  async runAll(): Promise<number> {
    const unmet = new Set<string>();
    for (const name of this.cmds) {
      const missing = this.#commands.get(name)?.prereqs.find((prereq) => unmet.has(prereq));
      if (missing) {
        this.log.warn(`${name} skipped: it needs ${missing}`);
        this.log.report(`task:${name}`, null, { status: 'SKIPPED', progress: 0, note: `needs ${missing}` });
      }
      // An earlier command may have deleted this one.
      if (missing || (!this.#deleted.has(name) && (await this.runCmd(name)) !== 0)) unmet.add(name);
    }
    return this.rc;
  }

  /** Does it all: reads the command line, runs or shows the help, and sets and gives the exit status. */
  async run(argv?: readonly string[]): Promise<number> {
    this.getCliInfo(argv);
    if (this.nothingChosen() && !this.#wantsHelp && this.rc === 0) {
      this.log.warn('no command chosen, nothing to do');
      this.rc++;
    }
    if (this.#wantsHelp || this.rc !== 0) {
      await this.log.flush();
      this.reportErrMsg();
    } else {
      this.log.start(`${this.#name}: starting...`);
      await this.runAll().catch((error: Error) => this.#fail(error.message));
      this.log.info(`${this.#name}: rc=${this.rc}`);
    }
    const status = Math.min(this.rc, MAX_EXIT_STATUS);
    if (globalThis.process && status > 0) globalThis.process.exitCode = status;
    return status;
  }

  #fail(message: string): 1 {
    this.log.error(message);
    this.rc++;
    return 1;
  }
}

/** Codes are summed, so a negative one counts by its size, lest it cancel another. */
function returnCodeOf(result: unknown): number {
  if (typeof result !== 'number') return result === false ? 1 : 0;
  return Number.isFinite(result) ? Math.ceil(Math.abs(result)) : 1;
}

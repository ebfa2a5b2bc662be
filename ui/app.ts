// Joins the parts: keys change the state, passes and tasks run between keys, and the screen follows both.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { InputError } from '../src/capture/input-error.ts';
import { captureWarnings } from '../src/output/capture-notes.ts';
import { quoted } from '../src/text/safe-text.ts';
import { plural } from '../src/text/units.ts';
import { Model } from './model/model.ts';
import { isBehind, type Pass } from './model/pass.ts';
import type { Session } from './model/session.ts';
import { passesFor } from './passes.ts';
import { listWindow } from './selected.ts';
import { complain, type Effect, initialState, type State, say } from './state.ts';
import type { Pace } from './tasks/pace.ts';
import { search } from './tasks/search.ts';
import type { Input } from './terminal/keys.ts';
import type { Terminal } from './terminal/terminal.ts';
import { jumpTo } from './update/list.ts';
import { reveal } from './update/tree.ts';
import { resize, update } from './update/update.ts';
import { screenOf } from './views/screen.ts';

export type Ending = 'quit' | 'interrupt' | 'hangup';

/** The longest that background work keeps a key waiting. */
const SLICE_MS = 6;
/** A key that starts new work waits this long for it, so that a small capture never shows it half done. */
const HEAD_START_MS = 12;
/** Progress is drawn this often at most, and takes no more than a part of the time. */
const PROGRESS_MS = 100;
const FIRST_PAINT_MS = 200;
const PAINT_REST_FACTOR = 6;

export class App {
  private state: State;
  private readonly model: Model;
  private readonly terminal: Terminal;
  private readonly suspend: () => void;
  private end: (ending: Ending) => void = () => {};
  private fail: (error: unknown) => void = () => {};
  private isOver = false;
  private working: NodeJS.Immediate | undefined;
  private painting: NodeJS.Timeout | undefined;
  private nextPaint = 0;
  private shownRows = 0;
  private task: AbortController | null = null;
  private taskEnded: Promise<void> = Promise.resolve();

  constructor(session: Session, terminal: Terminal, filter: string, suspend: () => void) {
    this.model = new Model(session);
    this.terminal = terminal;
    this.suspend = suspend;
    this.state = initialState(terminal.size, filter, session.isLive);
  }

  /** Whether the screen has yet to catch up with what has been read and asked. */
  get isBusy(): boolean {
    return this.working !== undefined || this.painting !== undefined || this.task !== null;
  }

  /** The terminal is given back however this ends. */
  async run(): Promise<Ending> {
    const { terminal, model } = this;
    try {
      return await new Promise<Ending>((resolve, reject) => {
        this.end = resolve;
        this.fail = reject;
        terminal.listen({
          inputs: (inputs) => this.guarded(() => this.onInputs(inputs)),
          resized: () => this.guarded(() => this.show(resize(this.state, terminal.size))),
          ended: () => resolve('hangup'),
        });
        terminal.enter();
        // A file's first rows come sooner than this, and are not kept waiting by an empty screen.
        this.nextPaint = performance.now() + (model.session.isLive ? 0 : FIRST_PAINT_MS);
        this.paintSoon();
        model.session.load(() => this.onRead()).catch(reject);
      });
    } finally {
      this.isOver = true;
      clearImmediate(this.working);
      clearTimeout(this.painting);
      terminal.close();
      this.task?.abort();
      await this.taskEnded;
      model.session.close();
    }
  }

  stop(ending: Ending): void {
    this.end(ending);
  }

  private guarded(work: () => void): void {
    try {
      if (!this.isOver) work();
    } catch (error) {
      this.fail(error);
    }
  }

  /** Keys that came together are drawn once. */
  private onInputs(inputs: readonly Input[]): void {
    for (const input of inputs) {
      const before = passesFor(this.state, this.model);
      const { effect, ...state } = update(this.state, this.model, input);
      this.state = { ...state, effect: null };
      if (passesFor(this.state, this.model).some((pass) => !before.includes(pass))) this.work(HEAD_START_MS);
      if (effect?.kind === 'quit' || effect?.kind === 'interrupt') {
        this.end(effect.kind);
        return;
      }
      if (effect) this.perform(effect);
    }
    this.show(this.state);
  }

  private onRead(): void {
    const { session } = this.model;
    if (this.isOver) return;
    if (!session.isLoading) {
      const stopped = session.stoppedBy === null ? [] : [`reading stopped early: ${session.stoppedBy}`];
      const [first, ...more] = [...stopped, ...session.warnings, ...captureWarnings(session.report())];
      if (first) this.state = complain(this.state, `Warning: ${first}${more.length > 0 ? '; 4 shows more' : ''}.`);
    }
    // The first rows and the last are not kept waiting.
    const isAwaited = !session.isLoading || (this.shownRows === 0 && session.index.length > 0);
    if (isAwaited) this.nextPaint = 0;
    this.keepWorking();
  }

  /** True if there is more to do. */
  private work(budgetMs: number): boolean {
    const deadline = performance.now() + budgetMs;
    for (;;) {
      // The last pass that is behind goes first, so that what has been found is shown at once. But counting a
      // timeline starts afresh as its extent grows, so a quick filter is let finish.
      const passes = passesFor(this.state, this.model);
      const isDeep = this.model.query(this.state.filter).matches.filter?.deep;
      const pass: Pass | undefined =
        isDeep || this.state.tab === 'transactions' ? passes.findLast(isBehind) : passes.find(isBehind);
      if (!pass || performance.now() > deadline) return pass !== undefined;
      pass.step();
    }
  }

  private keepWorking(): void {
    this.working ??= setImmediate(() =>
      this.guarded(() => {
        this.working = undefined;
        const hasMore = this.work(SLICE_MS);
        if (hasMore) this.keepWorking();
        else if (!this.model.session.isLoading) this.nextPaint = 0;
        this.paintSoon();
      }),
    );
  }

  private paintSoon(): void {
    const wait = this.nextPaint - performance.now();
    if (wait <= 0) this.paint();
    else this.painting ??= setTimeout(() => this.guarded(() => this.paint()), wait);
  }

  private paint(): void {
    const began = performance.now();
    clearTimeout(this.painting);
    this.painting = undefined;
    this.terminal.draw(screenOf(this.state, this.model));
    this.shownRows = this.model.session.index.length;
    const now = performance.now();
    this.nextPaint = now + Math.max(PROGRESS_MS, PAINT_REST_FACTOR * Math.min(now - began, PROGRESS_MS));
  }

  private show(state: State): void {
    this.state = state;
    this.paint();
    if (passesFor(state, this.model).some(isBehind)) this.keepWorking();
  }

  private perform(effect: Effect): void {
    switch (effect.kind) {
      case 'copy':
        this.terminal.copy(effect.text);
        break;
      case 'repaint':
        this.terminal.repaint();
        break;
      case 'suspend':
        this.terminal.leave();
        this.suspend();
        this.terminal.enter();
        this.terminal.repaint();
        break;
      case 'cancel':
        this.task?.abort();
        break;
      case 'stop-reading':
        if (this.model.session.isLoading) this.model.session.stop('X was pressed');
        else this.state = say(this.state, 'Reading has already ended.');
        break;
      case 'search':
        this.start('Searching', (pace) => this.search(effect.direction, effect.includesSelected, pace));
        break;
      case 'save':
        this.start('Saving', (pace) => this.save(effect.path, effect.overwrite, pace));
        break;
    }
  }

  /** A task ends with a change to whatever the state is by then. */
  private start(label: string, run: (pace: Pace) => Promise<(state: State) => State>): void {
    if (this.state.task) {
      this.state = complain(this.state, `${this.state.task.label} is under way; Esc cancels it.`);
      return;
    }
    const task = new AbortController();
    let deadline = performance.now() + SLICE_MS;
    const yieldTurn = async (share: number | null): Promise<void> => {
      this.state = { ...this.state, task: { label, share } };
      this.paintSoon();
      await nextTurn();
      task.signal.throwIfAborted();
      deadline = performance.now() + SLICE_MS;
    };
    this.task = task;
    this.state = { ...this.state, task: { label, share: null } };
    this.taskEnded = run((share) =>
      share === null || performance.now() > deadline || task.signal.aborted ? yieldTurn(share) : undefined,
    )
      .catch((error: unknown) => {
        if (task.signal.aborted) return (state: State): State => say(state, `${label} was cancelled.`);
        if (error instanceof InputError) return (state: State): State => complain(state, error.message);
        throw error;
      })
      .then((change) => {
        this.task = null;
        if (!this.isOver) this.show(change({ ...this.state, task: null }));
      })
      .catch(this.fail);
  }

  private async search(direction: 1 | -1, includesSelected: boolean, pace: Pace): Promise<(state: State) => State> {
    const text = this.state.search;
    const { list, position } = listWindow(this.state, this.model);
    const rows = list.length;
    const found = await search(list, text, position + (includesSelected ? 0 : direction), direction, pace);
    if (!found) return (state) => complain(state, `${quoted(text)} is in none of the ${plural(rows, 'transaction')}.`);
    return (state) => {
      const window = listWindow(state, this.model);
      const selected = window.position < 0 ? state : jumpTo(state, window, window.list.positionOf(found.anchor));
      const shown = found.entry ? reveal(selected, found.entry) : selected;
      return found.hasWrapped ? say(shown, `The search went on from the ${direction > 0 ? 'top' : 'end'}.`) : shown;
    };
  }

  private async save(path: string, overwrite: boolean, pace: Pace): Promise<(state: State) => State> {
    const query = this.model.query(this.state.filter);
    const { save } = await import('./tasks/save.ts');
    const count = await save(this.model.session, query, path, overwrite, pace);
    if (count === null) return (state) => ({ ...state, prompt: null, overwriting: path });
    return (state) => say(state, `Saved ${plural(count, 'transaction')} to ${path}.`);
  }
}

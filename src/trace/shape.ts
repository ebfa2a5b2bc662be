import { isSelfEvident, mainOperationIndex } from '../protocols/nfs4/main-operation.ts';
import { type Operation, operation, type Program } from '../protocols/operation.ts';
import { type Scanner, scannerOf } from '../xdr/scanner.ts';

/** Shapes that are shared. Real clients use a few hundred; past the limit each transaction gets its own. */
const MAX_SHARED_SHAPES = 100_000;
let sharedShapes = 0;

/** A list of operations. Transactions with the same list share one object, so it costs nothing to keep or group by. */
export class Shape {
  /** Counts the shared shapes from 0; -1 for one that is not shared. */
  readonly index: number;
  readonly length: number;
  /** The last operation; null for the empty list. */
  readonly last: Operation | null;
  /** Scanners for the last operation's arguments and successful result; null if we do not know it. */
  readonly scanArgs: Scanner | null;
  readonly scanResult: Scanner | null;
  readonly program: Program | null;
  private readonly parent: Shape | null;
  private readonly longer: (Shape | undefined)[] = [];
  private operationList: readonly Operation[] | null = null;
  private nameList: readonly string[] | null = null;
  private joined: string | null = null;
  private main = -2;

  constructor(program: Program | null, parent: Shape | null = null, code = -1) {
    const known = parent && program?.operations.get(code);
    this.index = parent === null || sharedShapes < MAX_SHARED_SHAPES ? sharedShapes++ : -1;
    this.program = program;
    this.parent = parent;
    this.length = parent ? parent.length + 1 : 0;
    this.last = parent && (known || operation(code, `${program?.compound ? 'OP' : 'PROC'}_${code}`));
    this.scanArgs = known ? scannerOf(known.args) : null;
    this.scanResult = known ? scannerOf(known.ok) : null;
  }

  /** This list with one more operation. */
  plus(code: number): Shape {
    return this.longer[code] ?? this.extend(code);
  }

  private extend(code: number): Shape {
    const shape = new Shape(this.program, this, code);
    if (shape.index >= 0) this.longer[code] = shape;
    return shape;
  }

  get operations(): readonly Operation[] {
    if (this.operationList === null) {
      const reversed: Operation[] = [];
      for (let shape: Shape | null = this; shape?.last; shape = shape.parent) reversed.push(shape.last);
      this.operationList = reversed.reverse();
    }
    return this.operationList;
  }

  get names(): readonly string[] {
    this.nameList ??= this.operations.map((each) => each.name);
    return this.nameList;
  }

  /** `SEQUENCE,PUTFH,GETATTR` */
  get key(): string {
    this.joined ??= this.names.join(',');
    return this.joined;
  }

  /** Index of the operation that the list is for; -1 for the empty list. */
  get mainIndex(): number {
    if (this.main === -2) this.main = mainOperationIndex(this.names);
    return this.main;
  }

  /** Whether the main operation can be named even though the list may go on. */
  get hasEvidentMain(): boolean {
    return this.length > 0 && isSelfEvident(this.names[this.mainIndex] as string);
  }
}

const roots = new Map<Program | null, Shape>();

export function emptyShape(program: Program | null): Shape {
  let root = roots.get(program);
  if (!root) {
    root = new Shape(program);
    roots.set(program, root);
  }
  return root;
}

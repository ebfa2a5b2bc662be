import type { Block } from '../../capture/block.ts';
import { crc32, hex32 } from '../../protocols/hashes.ts';
import { type Handled, HandleTable, handleText, hashOfHandle } from './handle-table.ts';

/** A name deeper than this is not linked, which also keeps directory loops out. */
const MAX_DEPTH = 256;
const MAX_OTHER_LINKS = 8;
const STATEID_GENERATION = 65536;

/** A file or directory. Without a handle it is only a name that a COMPOUND passed through. */
export class FileNode implements Handled<FileNode> {
  hash = -1;
  chunk: Int32Array | null = null;
  chunkAt = 0;
  parent: FileNode | null = null;
  /** Its name in `parent`. Without a parent: the path of an export's root, or empty if unknown. */
  name = '';
  children: Map<string, FileNode> | null = null;
  otherLinks: { readonly parent: FileNode; readonly name: string }[] | null = null;
  /** The node that turned out to be this file, once a handle showed it. */
  sameAs: FileNode | null = null;
  nextInBucket: FileNode | null = null;
  path = '';
  pathEpoch = -1;
  /** For a data server's handle: the file that a layout gave it out for. */
  standsFor: FileNode | null = null;
  readonly namespace: Namespace;
  private text: string | null = null;

  constructor(namespace: Namespace) {
    this.namespace = namespace;
  }

  get hasHandle(): boolean {
    return this.chunk !== null;
  }

  /** Its bytes as Latin-1. The string is made once, so that a Map hashes it once. */
  get handle(): string | null {
    if (this.chunk !== null) this.text ??= handleText(this.chunk, this.chunkAt);
    return this.text;
  }

  /** A place under this one, of which nothing is learnt yet. */
  step(name: string): FileNode {
    const child = new FileNode(this.namespace);
    child.parent = this;
    child.name = name;
    return child;
  }
}

/** The files of one server, as far as the capture has shown them. */
export class Namespace {
  root: FileNode = new FileNode(this);
  /** The address at which the server was first seen. */
  readonly server: string;
  /** Files and names kept. */
  size = 0;
  private readonly handles = new HandleTable<FileNode>();
  private stateids = new Map<string, FileNode>();
  private olderStateids = new Map<string, FileNode>();
  /** Changes when a directory moves, which outdates every cached path. */
  private epoch = 0;

  constructor(server: string) {
    this.server = server;
    this.root.name = '/';
  }

  /** The file of the handle marked at `position`, which is added if it is new. See `Program.handleSize`. */
  fileOf({ view }: Block, position: number, handleSize = 0): FileNode {
    const length = handleSize || view.getInt32(position);
    const hash = hashOfHandle(view, position + 4, length);
    const known = this.handles.find(hash, view, position + 4, length);
    if (known !== null) return known;
    const node = new FileNode(this);
    this.handles.add(node, hash, view, position + 4, length);
    this.size++;
    return node;
  }

  /** The path; where its beginning is unknown, that stands as the hash of a handle, such as `<0x62d40c52>/a`. */
  pathOf(node: FileNode, depth = 0): string {
    if (node.pathEpoch === this.epoch) return node.path;
    if (node.parent === null) {
      node.path = node.name || `<${hex32(crc32(Buffer.from(node.handle ?? '', 'latin1')))}>`;
    } else {
      const directory = depth < 2 * MAX_DEPTH ? this.pathOf(node.parent, depth + 1) : '...';
      node.path = directory === '/' ? `/${node.name}` : `${directory}/${node.name}`;
    }
    node.pathEpoch = this.epoch;
    return node.path;
  }

  /** Learns that `place`, which was reached by name, is `file`. */
  identify(place: FileNode, file: FileNode): void {
    if (place === file || place.hasHandle) return;
    place.sameAs = file;
    if (place === this.root) this.setRoot(file, '/');
    else if (place.parent !== null) this.link(place.parent, place.name, file, true);
  }

  setRoot(file: FileNode, path: string): void {
    if (path === '/' && this.root !== file) {
      if (!this.root.hasHandle) this.adoptChildren(this.root, file);
      this.root = file;
    }
    if (file.parent !== null || file.name !== path) this.move(file, null, path);
  }

  /** Learns a name. It becomes the one shown if the file has none, or if `preferred` and the name is news. */
  link(place: FileNode, name: string, file: FileNode, preferred: boolean): void {
    if (name === '.' || name === '..' || name === '') return;
    const directory = this.register(place);
    const previous = directory.children?.get(name);
    if (previous === file || !this.mayContain(directory, file)) return;
    if (previous === undefined) this.size++;
    directory.children ??= new Map();
    directory.children.set(name, file);
    if (previous?.hasHandle === false) this.adoptChildren(previous, file);
    else if (previous) this.dropName(previous);
    const hasName = this.isLinked(file, file.parent, file.name) && (file.parent !== directory || file.name !== name);
    if (hasName) {
      const other = preferred ? { parent: file.parent as FileNode, name: file.name } : { parent: directory, name };
      file.otherLinks = [...(file.otherLinks ?? []), other].slice(-MAX_OTHER_LINKS);
    }
    if (preferred || !hasName) this.move(file, directory, name);
  }

  /** A removed file keeps its last name, by which a stale handle is still reported. */
  unlink(place: FileNode, name: string): void {
    const file = this.detach(place, name);
    if (file) this.dropName(file);
  }

  rename(from: FileNode, oldName: string, to: FileNode, newName: string): void {
    // Renaming a file to another of its own links does nothing (RFC 8881 section 18.26.3).
    const source = this.register(from).children?.get(oldName);
    if (source && source === this.register(to).children?.get(newName)) return;
    const file = this.detach(from, oldName);
    if (file) this.link(to, newName, file, false);
    else this.unlink(to, newName);
  }

  noteStateid(key: string, file: FileNode): void {
    if (this.stateids.size >= STATEID_GENERATION) {
      this.olderStateids = this.stateids;
      this.stateids = new Map();
    }
    this.stateids.set(key, file);
  }

  forgetStateid(key: string): void {
    if (!this.stateids.delete(key)) this.olderStateids.delete(key);
  }

  fileOfStateid(key: string): FileNode | null {
    const file = this.stateids.get(key) ?? this.olderStateids.get(key);
    return file?.sameAs ?? file ?? null;
  }

  private detach(place: FileNode, name: string): FileNode | undefined {
    const { children } = this.register(place);
    const file = children?.get(name);
    if (children?.delete(name)) this.size--;
    return file;
  }

  private isLinked(file: FileNode, parent: FileNode | null, name: string): boolean {
    return parent?.children?.get(name) === file;
  }

  /** If the name shown for a file is gone, shows another of its hard links. */
  private dropName(file: FileNode): void {
    if (this.isLinked(file, file.parent, file.name)) return;
    const other = file.otherLinks?.find(({ parent, name }) => this.isLinked(file, parent, name));
    if (other) this.move(file, other.parent, other.name);
  }

  private move(file: FileNode, parent: FileNode | null, name: string): void {
    file.parent = parent;
    file.name = name;
    file.pathEpoch = -1;
    if (file.children !== null) this.epoch++;
  }

  private mayContain(directory: FileNode, file: FileNode): boolean {
    let depth = 0;
    for (let above: FileNode | null = directory; above !== null; above = above.parent) {
      if (above === file || ++depth > MAX_DEPTH) return false;
    }
    return file !== this.root;
  }

  /** The lasting node for a place. A directory that was only passed through gets one without a handle. */
  private register(place: FileNode, depth = 0): FileNode {
    if (place.sameAs !== null) return place.sameAs;
    if (place.hasHandle || place.parent === null || depth > MAX_DEPTH) return place;
    const directory = this.register(place.parent, depth + 1);
    const known = directory.children?.get(place.name);
    if (known) return known;
    place.parent = directory;
    directory.children ??= new Map();
    directory.children.set(place.name, place);
    this.size++;
    return place;
  }

  private adoptChildren(from: FileNode, to: FileNode): void {
    const { children } = from;
    from.sameAs = to;
    from.children = null;
    for (const [name, child] of children ?? []) this.link(to, name, child, false);
  }
}

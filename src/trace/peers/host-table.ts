import { UNTAGGED, type VirtualNetwork } from '../../net/virtual-network.ts';
import type { Host } from './host.ts';

const DOTTED = /^(\d{1,3})\.(\d{1,3})\.(\d{1,3})\.(\d{1,3})$/;

/** An untagged IPv4 address is a small integer, which takes no memory of its own. */
function keyOf(address: string, network: VirtualNetwork): string | number {
  const bytes = network === UNTAGGED ? DOTTED.exec(address)?.slice(1).map(Number) : undefined;
  if (!bytes || bytes.some((byte) => byte > 0xff)) return `${network} ${address}`;
  return bytes.reduce((word, byte) => (word << 8) | byte);
}

/** The hosts by address and network. Of a mere client without tags, as in a crowd, only the id is kept. */
export class HostTable {
  private readonly hosts = new Map<string | number, Host | number>();
  private count = 0;

  get size(): number {
    return this.hosts.size;
  }

  idOf(address: string, networks: readonly VirtualNetwork[]): number {
    if (networks.length > 1 || networks[0] !== UNTAGGED) return this.hostOf(address, networks).id;
    const key = keyOf(address, UNTAGGED);
    const known = this.hosts.get(key);
    if (known !== undefined) return typeof known === 'number' ? known : known.id;
    this.hosts.set(key, ++this.count);
    return this.count;
  }

  /** A connection that was seen on several networks shows that its addresses mean the same on all of them. */
  hostOf(address: string, networks: readonly VirtualNetwork[]): Host {
    const on = (network: VirtualNetwork): Host | undefined => this.at(keyOf(address, network));
    const tags = networks.filter((network) => network !== UNTAGGED);
    // Any tenant's packets may be seen with their tag stripped, so that alone joins no two of them.
    const untagged = networks.includes(UNTAGGED) ? on(UNTAGGED) : undefined;
    const known = tags.map(on).find(Boolean) ?? (tags.length > 0 && untagged?.isTagged ? undefined : untagged);
    const host = known ?? { id: ++this.count, isTagged: false, services: null };
    host.isTagged ||= tags.length > 0;
    for (const network of networks) if (!on(network)) this.hosts.set(keyOf(address, network), host);
    return host;
  }

  /** Hosts that are met again get new ids. */
  clear(): void {
    this.hosts.clear();
  }

  private at(key: string | number): Host | undefined {
    const known = this.hosts.get(key);
    if (typeof known !== 'number') return known;
    const host = { id: known, isTagged: false, services: null };
    this.hosts.set(key, host);
    return host;
  }
}
